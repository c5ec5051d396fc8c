"""Lots and what bears on them: their kept evaluations, recalls and alarms."""
