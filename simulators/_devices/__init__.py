"""The Modbus devices beside the frame: indicators, relays, probes and load cells."""
