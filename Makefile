PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: lab test lint install

lab: install
	$(BIN)/jupyter lab --allow-root notebooks/00-tour.ipynb

test: install
	$(BIN)/pytest -n 2 --dist loadscope

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm install --no-audit --no-fund --no-package-lock
	npm run lint

install: $(INSTALLED)
	$(BIN)/python -c "from maple_explore.solver.compiling import ensure_compiled; ensure_compiled()"

$(INSTALLED): pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(0 if sys.version_info >= (3, 11) else 'Python 3.11 or later is needed. Name one: make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dask,test]"
	touch $@
