"""How things are put before a reader: templates, labels, forms and sentences."""
