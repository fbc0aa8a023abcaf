rule records:
    """Read, repair and store one record."""
    input:
        needs("records/{job}.parquet"),
    output:
        RESULTS + "records/{job}.parquet",
    resources:
        mem_mb=1000,
        runtime=60,
    shell:
        COMPUTE
