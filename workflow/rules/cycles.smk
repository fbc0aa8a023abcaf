rule cycles:
    """Count a duty's cycles into histograms, at each state of health that a lifetime needs."""
    input:
        duties=FLOW.reads("cycles", "duties"),
        as_new=FLOW.reads("cycles", "cycles"),
        records=FLOW.reads("cycles", "records"),
    output:
        result=FLOW.path("cycles/{job}.parquet"),
        tables=directory(FLOW.path("stored/cycles/{job}")),
    params:
        digest=FLOW.digest("cycles"),
        step=FLOW.step("cycles"),
    log:
        FLOW.path("logs/cycles/{job}.log"),
    benchmark:
        FLOW.path("benchmarks/cycles/{job}.tsv")
    localrule: FLOW.is_cheap("cycles")
    resources:
        mem_mb=1000,
        runtime=120,
    shell:
        FLOW.SHELL
