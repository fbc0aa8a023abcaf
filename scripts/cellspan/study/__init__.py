"""The study file: its schema, its sweeps and its checks."""
