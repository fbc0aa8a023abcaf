rule second_lives:
    """Find the front of one second life, and its three points."""
    input:
        lifetimes=FLOW.reads("second_lives", "lifetimes"),
        cells=FLOW.reads("second_lives", "cells"),
        records=FLOW.reads("second_lives", "records"),
        cycles=FLOW.reads("second_lives", "cycles"),
    output:
        result=FLOW.path("second_lives/{job}.parquet"),
        tables=directory(FLOW.path("stored/second_lives/{job}")),
    params:
        digest=FLOW.digest("second_lives"),
        step=FLOW.step("second_lives"),
    log:
        FLOW.path("logs/second_lives/{job}.log"),
    benchmark:
        FLOW.path("benchmarks/second_lives/{job}.tsv")
    localrule: FLOW.is_cheap("second_lives")
    resources:
        mem_mb=2000,
        runtime=60,
    shell:
        FLOW.SHELL
