PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test quick lint lint-assets pytest bench

run: .venv/for-running
	$(BIN)/python app.py $(if $(STUDY),"$(patsubst ~/%,$(HOME)/%,$(STUDY))") $(ARGS)

test: lint pytest

quick: .venv/for-testing
	$(BIN)/ruff check .
	$(MAKE) pytest ARGS='-m "not browser and not slow" $(ARGS)'

lint: .venv/for-testing lint-assets
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

ifeq ($(shell command -v npm 2>/dev/null),)
lint-assets:
	@echo "$(if $(CI),FAILED,SKIPPED): checking the scripts and style sheets needs Node.js and npm."
	@test -z "$(CI)"
else
lint-assets: node_modules/.package-lock.json
	npm run --silent lint
endif

pytest: .venv/for-testing
	@# Each process that a test starts would otherwise compile the package anew, where bytecode is not kept.
	$(BIN)/python -m compileall -q sleepqc
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist worksteal $(ARGS)

bench: .venv/for-testing
	$(BIN)/python -m benchmarks.speed $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("sleepqc needs Python 3.11 or later. Name one like this: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/for-running: requirements.txt pyproject.toml | $(BIN)/python
	@echo "Installing sleepqc into .venv. This takes a minute or two, once."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/for-testing: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/for-running

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund
