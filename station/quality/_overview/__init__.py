"""QA's first page: how production did, what waits, and the search."""
