# Each target sets up what it needs in $(VENV). That includes a whole Sage, unless
# SAGE names one that is installed already:   make test SAGE=sage

PYTHON ?= python3
ifdef SAGE
VENV ?= .venv-sage
else
VENV ?= .venv
endif

BIN := $(abspath $(VENV))/bin
RUN := PATH="$(BIN):$$PATH" "$(BIN)/python"

.PHONY: demo test lint docs bench clean

demo: $(VENV)/.sage
	@$(RUN) examples/demo.py

test: $(VENV)/.sage $(VENV)/.with-test
	$(RUN) -m pytest $(PYTEST_ARGS)

lint: $(VENV)/.with-lint
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

docs: $(VENV)/.sage $(VENV)/.with-docs
	$(RUN) -m sphinx -q -W --keep-going doctests build/html
	@echo "The manual is in build/html/index.html"

bench: $(VENV)/.sage
	$(RUN) benchmarks/run.py $(ONLY)

clean:
	rm -rf build dist

ifdef SAGE
# Sage's own Python may be in a virtual environment, whose packages a new one does not inherit.
$(VENV)/pyvenv.cfg:
	$(SAGE) -python -m venv --system-site-packages $(VENV)
	$(SAGE) -python -c 'import site; print(*site.getsitepackages(), sep="\n")' \
		> "$$($(RUN) -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/sage.pth"
else
$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)
endif

$(VENV)/.sage: setup.py | $(VENV)/pyvenv.cfg
	@echo "Setting up $(VENV)$(if $(SAGE),,; the first time this downloads Sage and takes some minutes)"
	$(RUN) -m pip install --quiet --editable ".$(if $(SAGE),,[passagemath])"
	@touch $@

$(VENV)/.with-%: setup.py | $(VENV)/pyvenv.cfg
	$(RUN) -m pip install --quiet --editable ".[$*]"
	@touch $@
