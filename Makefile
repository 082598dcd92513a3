PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt
CODE := runtime generator generated tools tests benchmarks
AGAINST ?= main

.PHONY: demo test regen diff lint format bench

demo: regen
	$(BIN)/flowcodec check examples/files/good
	@echo
	@echo "Each of these has faults on purpose:"
	$(BIN)/flowcodec check examples/files/faulty; test $$? -eq 1

test: .venv/.dev
	$(BIN)/pytest -q -n auto

regen: .venv/.ready
	$(BIN)/flowcodec gen specs --out generated/gasflows
	$(BIN)/flowcodec docs specs --out docs/formats
	$(BIN)/python -m flowcodec_tools.catalogues docs

diff: .venv/.ready
	$(BIN)/flowcodec diff specs --against $(AGAINST)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/black --check --quiet --diff $(CODE)
	$(BIN)/mypy --strict runtime generator generated tools
	$(BIN)/lint-imports
	$(BIN)/flowcodec fmt specs examples/specs --check
	$(BIN)/flowcodec gen specs --out generated/gasflows --check
	$(BIN)/flowcodec docs specs --out docs/formats --check
	$(BIN)/python -m flowcodec_tools.catalogues docs --check

format: .venv/.dev
	$(BIN)/ruff check --quiet --fix-only --exclude generated,tests/golden,tests/released .
	$(BIN)/black --quiet $(CODE)
	$(BIN)/flowcodec fmt specs examples/specs

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

.venv/.ready: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) -e ".[tables,documents]"
	$(BIN)/python -m compileall -q runtime generator tools
	touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.ready
	$(INSTALL) -e ".[$*]"
	touch $@
