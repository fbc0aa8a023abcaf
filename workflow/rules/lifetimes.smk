rule lifetimes:
    """Follow each cell's fade to the end of its life."""
    input:
        needs("lifetimes/{job}.parquet"),
    output:
        RESULTS + "lifetimes/{job}.parquet",
    resources:
        mem_mb=1000,
        runtime=20,
    shell:
        COMPUTE
