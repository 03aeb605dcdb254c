PYTHON ?= python3
BIN := .venv/bin

.PHONY: verify proofs test lint thorough test-install bench bench-fitting

verify: .venv/.installed
	$(BIN)/legdiff verify --out reports

proofs: .venv/.installed
	$(BIN)/python -m legdiff_verify.claims._theorems

test: lint
	$(BIN)/pytest -q -n 2

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

thorough: .venv/.installed-dev
	HYPOTHESIS_PROFILE=thorough $(BIN)/pytest -q -n 2

test-install: .venv/.installed-dev
	PYTHON=$(PYTHON) bash tests/install.sh

bench: .venv/.installed-bench
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/growth.py
	$(BIN)/python benchmarks/reference.py

bench-fitting: .venv/.installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/accuracy.py
	OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/accuracy_instruments.py
	OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/fitting_cost.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[dev]'
	touch $@ .venv/.installed

.venv/.installed-bench: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[bench]'
	touch $@ .venv/.installed
