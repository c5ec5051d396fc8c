"""The commands that keep running, and the processes and threads of a station."""
