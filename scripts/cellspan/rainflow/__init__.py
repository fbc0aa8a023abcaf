"""Four-point rainflow counting: exact, in chunks, on any series."""
