"""QA's work on a lot: decisions, answers, corrections and its release."""
