"""Who is asking, from where, and what they may do."""
