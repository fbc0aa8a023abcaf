"""Entry points of the Snakemake rules: each reads its job, calls a stage and stores the result."""
