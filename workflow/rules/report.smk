# Both take seconds, which is less than a cluster's queue would.
localrules:
    tables,
    report,


rule tables:
    """A table for each section of the study, and the summary for the terminal."""
    input:
        needs("summary.txt"),
    output:
        outputs_of("summary.txt"),
    shell:
        "{PYTHON:q} -P -m cellspan.steps.tables {FOLDER}"


rule report:
    """One page with the answers and their evidence, and its figures as files."""
    input:
        needs("report.html"),
    output:
        outputs_of("report.html"),
    shell:
        "{PYTHON:q} -P -m cellspan.steps.report {FOLDER}"
