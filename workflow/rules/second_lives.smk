rule second_lives:
    """Find the front of one second life, and its three points."""
    input:
        needs("second_lives/{job}.parquet"),
    output:
        RESULTS + "second_lives/{job}.parquet",
    resources:
        mem_mb=2000,
        runtime=60,
    shell:
        COMPUTE
