"""Control charts, gauge studies, and how capable the measuring system is."""
