"""Run a study with `cellspan run STUDY.yaml`, or `snakemake --cores 2 [--configfile STUDY.yaml]`."""


include: "workflow/rules/common.smk"


rule all:
    input:
        all_results(),


include: "workflow/rules/records.smk"
include: "workflow/rules/duties.smk"
include: "workflow/rules/cycles.smk"
include: "workflow/rules/cells.smk"
include: "workflow/rules/lifetimes.smk"
include: "workflow/rules/fleets.smk"
include: "workflow/rules/second_lives.smk"
include: "workflow/rules/report.smk"


onstart:
    with exit_with_message():
        BUILD.start()


onsuccess:
    with exit_with_message():
        BUILD.finish()


onerror:
    with exit_with_message():
        BUILD.salvage()
