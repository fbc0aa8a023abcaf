"""Battery lifetime, fleet replacement and second life, from raw operating data."""
