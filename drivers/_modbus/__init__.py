"""Modbus over TCP, RTU and ASCII, and values in registers. Begin at `ModbusUnit` in `_link.py`."""
