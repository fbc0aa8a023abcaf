rule tables:
    """A table for each section of the study, their details, and the summary for the terminal."""
    input:
        results=FLOW.reads("tables"),
    output:
        [report(file, category="Tables") for file in FLOW.outputs("tables")],
    params:
        digest=FLOW.digest("tables"),
        step=FLOW.step("tables"),
    log:
        FLOW.path("logs/tables.log"),
    benchmark:
        FLOW.path("benchmarks/tables.tsv")
    localrule: True
    shell:
        FLOW.SHELL


rule report:
    """One page with the answers and their evidence, and its figures as files."""
    input:
        results=FLOW.reads("report"),
    output:
        page=report(FLOW.path("report.html"), category="Report"),
    params:
        digest=FLOW.digest("report"),
        step=FLOW.step("report"),
    log:
        FLOW.path("logs/report.log"),
    benchmark:
        FLOW.path("benchmarks/report.tsv")
    localrule: True
    shell:
        FLOW.SHELL


# Which details and figures there are depends on the results, so no rule can list them beforehand.
# The two rules above write them, and these two make each one a target.


rule detail:
    input:
        tables=FLOW.written_with("tables"),
    output:
        update(FLOW.path("details/{name}.csv")),
    params:
        check=FLOW.check,
    log:
        FLOW.path("logs/details/{name}.log"),
    localrule: True
    shell:
        "{params.check:q} {log:q}"


rule figure:
    input:
        page=FLOW.written_with("report"),
    output:
        update(FLOW.path("figures/{name}.svg")),
    params:
        check=FLOW.check,
    log:
        FLOW.path("logs/figures/{name}.log"),
    localrule: True
    shell:
        "{params.check:q} {log:q}"
