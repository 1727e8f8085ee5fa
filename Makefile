PYTHON ?= python3
BIN := .venv/bin
WARM_UP := import kmva_tui as kmva; [kmva.solve(kmva.state_problem("town", k=2, max_detour=9, demand=trips), engine="compiled") for trips in (None, "town-trips")]
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint bench screenshot

# The inner loops are compiled in the background meanwhile, unless they are in the cache.
run: .venv/app
	@nice $(BIN)/python -c '$(WARM_UP)' </dev/null >/dev/null 2>&1 &
	$(BIN)/kmva $(ARGS)

test: .venv/dev
	$(BIN)/pytest --numprocesses auto --dist worksteal $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/dev
	$(BIN)/python -m benchmarks $(ARGS)

screenshot: .venv/app
	$(BIN)/python docs/screenshot.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "kmva needs Python 3.11 or later: set PYTHON")'
	$(PYTHON) -m venv .venv

.venv/app: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ .venv/app
