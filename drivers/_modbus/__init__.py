"""Modbus over TCP and RTU, and values in registers."""
