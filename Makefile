PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SCRIPT := PYTHONPATH=tests $(BIN)/python
NATIVE := $(shell find shared host -name '*.pyx' -o -name '*.px[di]' -o -name '*.[ch]')

.PHONY: demo test lint format bench fuzz mutants proof soak ready system-packages

demo: $(VENV)/built
	$(BIN)/myoloop demo --out demo-output

test: ready lint
	CI=true $(BIN)/pytest -q -n 2 --durations=10

lint: $(VENV)/tools $(VENV)/built system-packages
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: $(VENV)/tools
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

bench: ready $(VENV)/peers .venv-libemg/peers
	set -e; for script in tests/bench/bench_*.py; do echo "== $$script"; $(SCRIPT) $$script; done

fuzz: ready
	MYOLOOP_FUZZ_SCALE=50 $(BIN)/pytest -q -n 2 tests/c tests/fuzz

mutants: ready
	$(SCRIPT) tests/bench/mutants.py

proof: ready
	$(BIN)/pytest -q tests/c/test_proof.py
	$(SCRIPT) tests/bench/proof.py

soak: ready
	$(SCRIPT) tests/bench/soak_mega.py

ready: $(VENV)/tools $(VENV)/built system-packages
	$(BIN)/python tools/fetch_micropython.py
	$(BIN)/python tools/xtensa_micropython.py

system-packages:
	sh tools/install_packages.sh $$(cat packages-dev.txt)

$(BIN)/pip:
	$(PYTHON) -c 'import ensurepip, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' \
		2>/dev/null || sh tools/install_packages.sh python3-venv python3-dev
	$(PYTHON) -m venv $(VENV)

$(VENV)/built: pyproject.toml setup.py $(NATIVE) | $(BIN)/pip
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/tools: pyproject.toml requirements-dev.txt | $(BIN)/pip
	$(BIN)/pip install -q -e '.[all]' -r requirements-dev.txt
	touch $@ $(VENV)/built

$(VENV)/peers: | $(VENV)/tools
	$(BIN)/pip install -q minisom mne neurokit2 python-picard
	touch $@

# LibEMG needs NumPy 1, and only its feature extractor is used.
.venv-libemg/peers:
	$(PYTHON) -m venv .venv-libemg
	.venv-libemg/bin/pip install -q 'numpy<2' librosa matplotlib PyWavelets scikit-learn
	.venv-libemg/bin/pip install -q --no-deps libemg==2.0.3
	touch $@
