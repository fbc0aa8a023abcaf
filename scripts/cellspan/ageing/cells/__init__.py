"""Cell models, one to a file. Their coefficients are in resources/cells."""
