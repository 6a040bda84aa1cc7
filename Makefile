PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint kernels test-lowest bench validate manual

demo: .venv/.product
	$(BIN)/heatshift demo

test: lint kernels
	$(BIN)/pytest -n auto --dist worksteal

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/mkdocs build --strict --quiet

kernels: .venv/.dev
	$(BIN)/python -m tests.warm_up

# The tests, or those in ONLY, with each dependency at its lower bound. The oldest supported Python has wheels for all.
test-lowest:
	$(PYTHON) -m venv --clear .venv/lowest
	$(PYTHON) tests/lowest.py > .venv/lowest/bounds.txt
	.venv/lowest/bin/python -m pip install --quiet --constraint .venv/lowest/bounds.txt --editable ".[dev]"
	.venv/lowest/bin/python -m pytest $(ONLY)

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ONLY)

validate: .venv/.dev
	$(BIN)/python -m validation

manual: .venv/.dev
	$(BIN)/python -m docs.reference
	$(BIN)/mkdocs serve

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

.venv/.bench: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev,bench]"
	touch $@
