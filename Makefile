PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run test test-slow benchmark libraries

run: libraries
	$(BIN)/optimize run studies/koh-elliptic.yaml

test: libraries .venv/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest

test-slow: libraries .venv/with-dev
	$(BIN)/pytest -m slow

benchmark: libraries .venv/with-benchmark
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.memory
	$(BIN)/python -m benchmarks.life
	$(BIN)/python -m benchmarks.accuracy
	$(BIN)/python -m benchmarks.cracks
	$(BIN)/python -m benchmarks.ngsolve_cracks

libraries: .venv/installed
	@sh scripts/system-libraries.sh $(BIN)/python

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	@touch $@

.venv/with-%: .venv/installed
	$(INSTALL) '.[$*]'
	@touch $@
