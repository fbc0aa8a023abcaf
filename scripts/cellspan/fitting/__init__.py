"""A cell model, fitted to a table of ageing tests."""
