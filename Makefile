# Each target sets up .venv with what it needs. For another Python: make test PYTHON=python3.13

PYTHON ?= python3
BIN := .venv/bin
# Many tests start a process, which would compile the source again where Python keeps no bytecode.
PYTEST := $(BIN)/python -m compileall -q src && $(BIN)/pytest --numprocesses auto --dist worksteal
FLOORS ?= build/floors
WINDOWS_PYTHON ?= 3.12
VERSION := $(shell $(PYTHON) -c 'import sys; print("%d.%d" % sys.version_info[:2])')

.PHONY: demo test test-slow lint docs translations bench floors

demo: .venv/has-cityshake
	$(BIN)/cityshake demo

test: .venv/has-tools
	$(PYTEST) -m "not slow"

test-slow: .venv/has-tools
	$(PYTEST) -m slow

lint: .venv/has-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/has-cityshake
	$(BIN)/python docs/make_reference.py

translations: .venv/has-cityshake
	$(BIN)/python scripts/update_translations.py $(NEW)

bench: .venv/has-tools
	for name in speed towns osm shelters wide_tables uncertainty risk dbela; do $(BIN)/python benchmarks/$$name.py || exit; done

.PHONY: plugin windows-wheels

plugin: .venv/has-tools
	$(BIN)/python scripts/build_plugin.py dist

# For the plugin's set-up with no network. QGIS gives its Python's version under Help, About.
windows-wheels: .venv/has-tools
	rm -rf dist/windows-wheels-$(WINDOWS_PYTHON)
	$(BIN)/python scripts/windows_wheels.py $(WINDOWS_PYTHON) dist/windows-wheels-$(WINDOWS_PYTHON)

# The lowest versions that pyproject.toml allows, in a venv of their own. They need its lowest Python.
floors:
	$(PYTHON) -m venv --clear $(FLOORS)
	$(PYTHON) scripts/floors.py > $(FLOORS)/floors.txt
	$(FLOORS)/bin/python -m pip install --quiet --requirement $(FLOORS)/floors.txt --editable '.[test]'
	scripts/try_commands.sh $(FLOORS)/bin/cityshake
	$(FLOORS)/bin/pytest --quiet --disable-warnings tests/inputs

# This file is missing from a venv that is half made, or that another version of Python made.
$(BIN)/pip$(VERSION):
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "cityshake needs Python 3.11 or later. Name one: make PYTHON=python3.13"; exit 1; }
	$(PYTHON) -m venv --clear .venv

.venv/has-cityshake: $(BIN)/pip$(VERSION) pyproject.toml
	@echo "Installing into .venv. The first time, this takes a minute or two."
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/has-tools: $(BIN)/pip$(VERSION) pyproject.toml
	@echo "Installing into .venv. The first time, this takes a minute or two."
	$(BIN)/python -m pip install --quiet --editable '.[test,lint]'
	@touch $@ .venv/has-cityshake
