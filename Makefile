PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: run test lint bench test-cluster test-windows cells validate docs lock

## Run the example through every stage.
run: $(VENV)/.ready
	$(BIN)/cellspan run config/example.yaml

test: $(VENV)/.ready
	$(BIN)/pytest --numprocesses auto --dist worksteal

lint: $(VENV)/.ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

## Ratios against peers. ONLY=counting picks one benchmark.
bench: $(VENV)/.ready
	PYTHONPATH=scripts:tests $(BIN)/python -m benchmarks $(ONLY)

## The example on a real one-node Slurm. Needs root, and Debian's slurm-wlm, munge and iproute2.
test-cluster: $(VENV)/.ready
	scripts/cluster/test.sh

## Windows' Python under Wine. Needs root, micromamba, and the Debian packages that it names.
test-windows: $(VENV)/.ready
	BIN=$(abspath $(BIN)) scripts/windows/test.sh

## Fit the priors and the joint cells again. AGEING_DATA names the folder of measured tests.
cells: $(VENV)/.ready
	PYTHONPATH=scripts $(BIN)/python -m ageing.cells

## Score every cell and the band on those tests, and write the figures into docs/validation.md.
validate: $(VENV)/.ready
	PYTHONPATH=scripts $(BIN)/python -m ageing.validate

## Write the study reference and its JSON Schema from the code.
docs: $(VENV)/.ready
	$(BIN)/python scripts/reference.py

lock: $(VENV)/.ready
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock

$(VENV)/.ready: requirements.lock pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.lock uv
	$(BIN)/uv pip install --quiet --python $(VENV) --compile-bytecode -r requirements.lock
	$(BIN)/uv pip install --quiet --python $(VENV) --no-deps --no-build-isolation --editable .
	touch $@
