"""From a checked study to the jobs that Snakemake runs."""
