PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: install demo test lint schema

install: .venv/installed

demo: export FIELDOPS_HOME ?= $(CURDIR)/.demo
demo: install
	$(BIN)/fieldops demo --port $(PORT)
	$(BIN)/fieldops serve --port $(PORT)

test: install
	$(BIN)/pytest

lint: export FIELDOPS_HOME = $(CURDIR)/.mypy_cache/home
lint: .venv/linters
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

schema: export FIELDOPS_HOME = $(CURDIR)/.mypy_cache/home
schema: install
	$(BIN)/python manage.py spectacular --validate --fail-on-warn --file docs/openapi.yaml

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Fieldops needs Python 3.11 or later. Name one: make PYTHON=python3.11")'
	@echo "Installing into .venv, which takes a minute or two."
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[test]'
	@touch $@

.venv/linters: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[lint]'
	@touch $@
