rule fleets:
    """Plan one fleet's purchases and retirements."""
    input:
        needs("fleets/{job}.parquet"),
    output:
        RESULTS + "fleets/{job}.parquet",
    resources:
        mem_mb=2000,
        runtime=120,
    shell:
        COMPUTE
