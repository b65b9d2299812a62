# make run       serve the dashboard on 127.0.0.1 (PORT=8501, CITY=chicago)
# make test      run the quick tests
# make test-all  run every test (ONLY=slow for those that `make test` leaves out)
# make check     run ruff, mypy and import-linter
# make bench     time the main steps, beside cafein (ONLY=planning for one of them)

PYTHON ?= python3
PORT ?= 8501
CITY ?= chicago
VENV ?= .venv
WORKERS ?= 2
# The address of PyTorch's CPU-only package index, to avoid the large CUDA build. See the README.
TORCH_INDEX ?=

BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --constraint constraints.txt
# Each worker starts on a run of neighbouring tests, so few cities and servers are made twice.
# The workers fill the cores, and idle OpenMP and BLAS threads would only spin.
PYTEST := GAEA_OFFLINE=1 OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n $(WORKERS) --dist worksteal

# Real data, where it lies beside the clone.
export GAEA_SHARED ?= $(abspath $(wildcard ../shared))
export GAEA_SOURCES ?= $(abspath $(wildcard ../shared/chicago))

.PHONY: run test test-all check bench pytest

run: $(VENV)/.run
	$(BIN)/gaea dashboard "$(CITY)" --port $(PORT)

test:
	@$(MAKE) --no-print-directory test-all ONLY="not slow"

# On a new clone, one core compiles while the other installs the test tools and begins the tests.
test-all:
	@$(MAKE) --no-print-directory --jobs 2 $(VENV)/.run pytest

pytest: $(VENV)/.dev
	$(PYTEST) -m "$(ONLY)"

check: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.run $(VENV)/.bench
	GAEA_OFFLINE=1 $(BIN)/python -m benchmarks $(ONLY)

$(VENV)/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("GAEA needs Python 3.11 or later. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	@# Version 0.1 was installed as "gaea". Left there, it would share the command's file with this one.
	@! grep -qs gaea_cli $(VENV)/lib/*/site-packages/gaea-*.dist-info/entry_points.txt || $(BIN)/python -m pip uninstall --yes gaea
	$(if $(TORCH_INDEX),$(INSTALL) --no-deps --index-url $(TORCH_INDEX) torch)
	$(INSTALL) --no-compile --editable .
	@# pip would compile on one core. Some libraries ship files for other Pythons, which fail.
	@$(BIN)/python -m compileall -qq -j 0 $(VENV)/lib || true
	touch $@

$(VENV)/.run: $(VENV)/.installed
	@echo "Compiling the router and the search, once"
	$(BIN)/python -m gaea_cli optimize sample --json > /dev/null
	touch $@

$(VENV)/.dev: $(VENV)/.installed
	$(INSTALL) --editable '.[dev]'
	touch $@

$(VENV)/.bench: $(VENV)/.dev
	$(INSTALL) --editable '.[bench]'
	touch $@
