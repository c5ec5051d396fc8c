"""Reading records, histories and totals. Nothing here adds to the journal."""
