cores: all
keep-going: true
# cellspan knows by its seals which results are stale, and tells Snakemake through their inputs.
rerun-triggers: [mtime]
# Snakemake's lock outlives a killed run, so cellspan has one of its own.
nolock: true
rerun-incomplete: true
scheduler: greedy
# Each job says when it ends, and why if it fails.
quiet: [rules, host]
