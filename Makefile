# The recipes need a POSIX shell. On Windows, run make in Git Bash or WSL.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
BUILD := $(BIN)/jupyter-book build . -W -n --keep-going
INSTALL := $(BIN)/python -m pip install -q --no-compile -c constraints.txt -e
# pip would compile on one core, and compile every package's tests too.
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x '\Wtests\W' $(VENV)/[Ll]ib || true

.PHONY: book test check chapter refresh lab tex pdf bench clean

book: $(VENV)/has-book
	$(BUILD)

test: book
	$(MAKE) check

# Tests start in the order of their folders, so that the longest, the book's, do not come last.
check: $(VENV)/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder $(if $(SLOW),-m '') $(ARGS)

chapter: $(VENV)/has-book
	$(BIN)/python -m tools.chapter $(CHAPTER)

refresh: $(VENV)/has-book
	$(BIN)/python -m tools.rerun --store $(CHAPTER)

lab: $(VENV)/has-lab
	$(BIN)/jupyter lab $(ARGS)

tex: $(VENV)/has-book
	$(BUILD) --builder latex

pdf: $(VENV)/has-book
	$(BUILD) --builder pdflatex

# The peers get their own environment, so that they cannot move the book's pinned versions.
bench:
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install -q -c constraints.txt -e . statsmodels astropy
	.venv-bench/bin/pip install -q --only-binary :all: root || echo "ROOT does not install here."
	.venv-bench/bin/python benchmarks/run.py

clean:
	rm -rf _build

$(VENV)/pyvenv.cfg:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-book: pyproject.toml constraints.txt | $(VENV)/pyvenv.cfg
	$(INSTALL) '.[book]'
	$(COMPILE)
	touch $@

$(VENV)/has-test $(VENV)/has-lab: $(VENV)/has-%: $(VENV)/has-book
	$(INSTALL) '.[$*]'
	$(COMPILE)
	touch $@
