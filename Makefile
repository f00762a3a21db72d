PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
OLDEST := .venv-oldest
COLAB := .venv-colab
MAPLE_EXPLORE_TEST_DATA ?= ../shared
COLAB_VERSIONS ?= $(MAPLE_EXPLORE_TEST_DATA)/colab-versions.txt
QUICK := tests/engine tests/solver/test_answers.py tests/proof tests/tracing tests/graphs
PROPERTIES := tests/engine tests/solver/test_answers.py tests/solver/test_constraints.py
PROPERTIES += tests/solver/test_pruning.py tests/proof/test_soundness.py

# A module is compiled to bytecode when it is first imported. Compiling all would take most of the install's time,
# and without bytecode each of the many processes of the tests would parse its modules again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: lab quick test test-bounds test-oldest test-colab lint install

lab: install
	$(BIN)/jupyter lab --allow-root notebooks/00-tour.ipynb

quick: install
	$(BIN)/ruff check .
	$(BIN)/pytest -n 2 -q -x $(QUICK)

test: install node_modules
	$(BIN)/pytest -n 2 --dist loadscope

# Compiled code checks no index. This compiles the engine and the checker again so that they check each one.
test-bounds: $(INSTALLED)
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -n 2 -q $(PROPERTIES)

# The lowest version that pyproject.toml allows of each package. Some have wheels for Python 3.11 only.
test-oldest: test-colab $(INSTALLED) node_modules
	$(BIN)/uv venv --quiet --allow-existing --python 3.11 $(OLDEST)
	$(BIN)/uv pip install --quiet --python $(OLDEST) --resolution lowest-direct --upgrade --editable ".[dask,test]"
	PATH="$(abspath $(OLDEST))/bin:$$PATH" pytest -n 2 --dist loadscope

# The notebooks, on the versions that Google Colab has. The install fails if we would replace one of them.
test-colab: $(INSTALLED)
ifeq ($(wildcard $(COLAB_VERSIONS)),)
	@echo "Skipped: $(COLAB_VERSIONS) is absent. Set COLAB_VERSIONS to a file of Colab's name==version lines."
	@test "$$CI" != true
else
	$(BIN)/uv venv --quiet --allow-existing --python 3.11 $(COLAB)
	$(BIN)/uv pip install --quiet --python $(COLAB) --requirement "$(COLAB_VERSIONS)" --editable . nbval pytest-xdist
	PATH="$(abspath $(COLAB))/bin:$$PATH" pytest -n 2 --dist loadscope notebooks
endif

lint: $(INSTALLED) node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run lint

install: $(INSTALLED)
	$(BIN)/python -c "from maple_explore.solver.compiling import ensure_compiled; ensure_compiled()"

# eslint, and axe-core for the browser tests, which skip without it.
node_modules: package.json
	if command -v npm >/dev/null; then npm install --no-audit --no-fund --no-package-lock && touch $@; fi

$(INSTALLED): pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(0 if sys.version_info >= (3, 11) else 'Python 3.11 or later is needed. Name one: make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[dask,test]"
	touch $@
