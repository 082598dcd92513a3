PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
CODE := runtime generator generated tools tests benchmarks

.PHONY: demo test regen lint format bench

demo: regen
	$(BIN)/flowcodec check examples/files/good
	@echo
	@echo "Each of these has faults on purpose:"
	$(BIN)/flowcodec check examples/files/faulty; test $$? -eq 1

test: $(READY)
	$(BIN)/pytest -q -n auto

regen: $(READY)
	$(BIN)/flowcodec gen specs --out generated/gasflows

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/black --check --quiet --diff $(CODE)
	$(BIN)/mypy --strict runtime generator generated tools
	$(BIN)/lint-imports
	$(BIN)/flowcodec gen specs --out generated/gasflows --check

format: $(READY)
	$(BIN)/ruff check --quiet --fix-only --exclude generated,tests/golden .
	$(BIN)/black --quiet $(CODE)

bench: $(READY)
	$(BIN)/pip install --quiet -c constraints.txt -r benchmarks/requirements.txt
	$(BIN)/python -m benchmarks $(ARGS)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@
