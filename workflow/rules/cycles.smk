rule cycles:
    """Count a duty's cycles into histograms, at each state of health that a lifetime needs."""
    input:
        needs("cycles/{job}.parquet"),
    output:
        RESULTS + "cycles/{job}.parquet",
    resources:
        mem_mb=1000,
        runtime=120,
    shell:
        COMPUTE
