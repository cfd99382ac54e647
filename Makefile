PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark evaluate refit

demo: .venv/installed
	$(BIN)/nop-monitor demo

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks

evaluate: .venv/installed-dev
	$(BIN)/python -m benchmarks.evaluation

refit: .venv/installed-dev
	$(BIN)/python -m benchmarks.evaluation.refit

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/installed
