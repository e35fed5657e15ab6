PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench reference lock

run: .venv/runtime
	$(BIN)/planner app

test: lint
	$(BIN)/pytest

lint: .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy data/build
	$(BIN)/lint-imports

bench: .venv/development
	$(BIN)/python -m benchmarks

reference: .venv/runtime
	$(BIN)/python docs/make_reference.py > docs/reference.md

# Pins every runtime package, for all platforms, from the ranges in pyproject.toml.
lock: .venv/development
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make lock" pyproject.toml -o requirements.txt

.venv/runtime: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Rail Planner needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt -e .
	touch $@

.venv/development: .venv/runtime
	$(BIN)/pip install --quiet -c requirements.txt -e ".[dev]"
	touch $@
