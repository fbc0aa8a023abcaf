rule cells:
    """Fit a cell model to ageing tests."""
    input:
        needs("cells/{job}.parquet"),
    output:
        RESULTS + "cells/{job}.parquet",
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        COMPUTE
