"""Stage 1: raw series become clean records, stored once."""
