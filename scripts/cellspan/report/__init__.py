"""Stage 7: tables, the terminal summary and the report."""
