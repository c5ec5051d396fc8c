"""A lot's certificate, lot report and dimensional report. Begin at _printing.py."""
