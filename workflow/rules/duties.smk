rule duties:
    """Simulate a new battery over its record."""
    input:
        needs("duties/{job}.parquet"),
    output:
        RESULTS + "duties/{job}.parquet",
    resources:
        mem_mb=1000,
        runtime=60,
    shell:
        COMPUTE
