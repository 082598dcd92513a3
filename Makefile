PYTHON ?= python3
BIN := .venv/bin
PIP = $(BIN)/pip install --quiet --disable-pip-version-check
INSTALL = $(PIP) -c constraints.txt
CODE := runtime generator generated tools tests benchmarks examples/daily hatch_build.py
ENGINE := hatch_build.py $(wildcard runtime/flowcodec/engines/c/*)
NPM_INSTALL := npm install --silent --no-package-lock --no-audit --no-fund --ignore-scripts
AGAINST ?= main

.PHONY: demo test test-lowest test-sanitized test-windows regen diff lint format bench vsix editor-test-tools

demo: regen
	$(BIN)/flowcodec check examples/files/good
	@echo
	@echo "Each of these has faults on purpose:"
	$(BIN)/flowcodec check examples/files/faulty; test $$? -eq 1

test: .venv/.dev
	$(BIN)/pytest -q -n auto

test-lowest: .venv-lowest/.ready
	.venv-lowest/bin/pytest -q -n auto $(ARGS)

test-sanitized: .venv/.dev
	.ci/test-sanitized $(ARGS)

test-windows: .venv/.ready
	.ci/test-windows -q -n auto $(ARGS)

regen: .venv/.ready
	$(BIN)/flowcodec gen specs --out generated/gasflows
	$(BIN)/flowcodec docs specs --out docs/formats
	$(BIN)/python -m flowcodec_tools.cli.catalogues docs

diff: .venv/.ready
	$(BIN)/flowcodec diff specs --against $(AGAINST)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/black --check --quiet --diff $(CODE)
	$(BIN)/mypy --strict runtime generator generated tools examples/daily/job.py
	$(BIN)/pyright --warnings --pythonpath $(BIN)/python generated runtime
	$(BIN)/lint-imports
	$(BIN)/flowcodec fmt specs examples/specs --check
	$(BIN)/flowcodec gen specs --out generated/gasflows --check
	$(BIN)/flowcodec docs specs --out docs/formats --check
	$(BIN)/python -m flowcodec_tools.cli.catalogues docs --check

format: .venv/.dev
	$(BIN)/ruff check --quiet --fix-only --exclude generated,tests/generator/golden,tests/released .
	$(BIN)/black --quiet $(CODE)
	$(BIN)/flowcodec fmt specs examples/specs

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

vsix:
	mkdir -p dist
	cd editors/vscode && $(NPM_INSTALL) && npx vsce package --no-dependencies --skip-license \
		--allow-missing-repository --out ../../dist/flowcodec.vsix

editor-test-tools:
	cd editors/vscode/test && $(NPM_INSTALL)

.venv/.ready: pyproject.toml constraints.txt $(ENGINE)
	$(PYTHON) -m venv .venv
	$(INSTALL) -e ".[tables,documents,databases]"
	$(BIN)/python -m compileall -q runtime generator tools
	touch $@

# import-linter, which no test runs, wants later versions than flowcodec does.
.venv-lowest/.ready: BIN := .venv-lowest/bin
.venv-lowest/.ready: pyproject.toml constraints.txt $(ENGINE)
	$(PYTHON) -m venv .venv-lowest
	$(INSTALL) -e ".[dev]"
	$(BIN)/python .ci/lowest.py >$(@D)/lowest.txt
	$(PIP) --no-warn-conflicts -r $(@D)/lowest.txt
	touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.ready
	$(INSTALL) -e ".[$*]"
	touch $@
