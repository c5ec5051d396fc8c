"""Serial lines, TCP ports, and the server side of Modbus."""
