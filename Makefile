# Needs Python 3.11 or later, cargo and make. Everything else is installed into .venv.
PYTHON ?= python3
VENV := $(CURDIR)/.venv
BIN := .venv/bin
RUST := Cargo.toml Cargo.lock $(shell find rust -name "*.rs" -o -name Cargo.toml)
WITH_PEERS := PYTHONPATH=python .venv/peers/bin/python
OLDEST_TESTS := tests/time tests/input tests/io tests/cli tests/panel tests/grains/test_aggregate.py
# Each worker has a core, and BLAS threads that wait for one would slow the others.
test oldest: export OPENBLAS_NUM_THREADS := 1
export PYO3_PYTHON := $(VENV)/bin/python

.PHONY: demo test oldest fuzz lint installs bench study build lock clean

demo: build
	$(BIN)/timegrain analyze examples/nile.csv
	@echo
	$(BIN)/timegrain analyze examples/us_gdp_growth.csv --html demo.html
	@echo
	$(BIN)/timegrain analyze examples/us_births.csv --holidays US --html demo-births.html
	@echo
	$(BIN)/timegrain forecast examples/us_births.csv --holidays US --steps 21 --html demo-forecast.html
	@echo
	@echo "The pictured reports are in demo.html, demo-births.html and demo-forecast.html."

test: build .venv/compiled
	cargo test --locked --quiet --workspace --exclude timegrain-bindings
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

# The tests of dates, frames and files, on the least versions that pyproject.toml allows.
oldest: build .venv/oldest/installed
	PYTHONPATH=$(CURDIR)/python .venv/oldest/bin/pytest -q -n auto --maxprocesses 4 $(OLDEST_TESTS)

# ONLY="a b" runs the targets of those names, each for so many SECONDS.
SECONDS ?= 60
fuzz: build .venv/dev.installed .venv/fuzz.installed
	$(BIN)/python -m fuzz --seconds $(SECONDS) $(ONLY)

lint: build .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cargo fmt --all --check
	cargo clippy --locked --quiet --workspace --all-targets -- -D warnings

# Installs each form into a clean environment, and uses it there.
FORMS ?= wheel sdist git
installs: .venv/build.installed
	.ci/installs $(FORMS)

# Speed and memory beside the peers. ONLY="a b" runs the groups of those names.
bench: build .venv/peers/installed
	$(WITH_PEERS) -m benches.speed $(ONLY)

# False alarms and power, by simulation.
study: build .venv/peers/installed
	$(WITH_PEERS) -m benches.study $(ONLY)

# An installed wheel has its bytecode, without which a first call takes twice as long.
build: .venv/built
	$(BIN)/python -m compileall -q python/timegrain

.venv/built: .venv/build.installed pyproject.toml $(RUST)
	VIRTUAL_ENV="$(VENV)" $(BIN)/maturin develop --release --locked
	touch $@

# The demo uses few of these modules, and Python compiles those as it imports them.
.venv/build.installed: PIP_FLAGS := --no-compile

# The tests start many processes. Where Python may not write bytecode, each would compile NumPy anew.
.venv/compiled: .venv/build.installed .venv/dev.installed
	$(BIN)/python -m compileall -qq -j 0 $(addprefix .venv/lib/*/site-packages/,numpy matplotlib)
	touch $@

.PRECIOUS: .venv/%.installed
.venv/%.installed: requirements/%.txt requirements/lock.txt | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) -r $<
	touch $@

.venv/peers/installed: requirements/peers.txt | .venv/pyvenv.cfg
	$(PYTHON) -m venv .venv/peers
	.venv/peers/bin/python -m pip install --quiet -r $<
	touch $@

.venv/oldest/installed: requirements/oldest.txt pyproject.toml | .venv/pyvenv.cfg
	$(PYTHON) -m venv --clear .venv/oldest
	$(BIN)/python .ci/minimums.py > .venv/oldest/minimums.txt
	.venv/oldest/bin/python -m pip install --quiet -r .venv/oldest/minimums.txt -r $<
	touch $@

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

# Pins the versions now in .venv.
lock:
	$(BIN)/python -m pip freeze --exclude-editable > requirements/lock.txt

clean:
	rm -rf .venv target python/timegrain/_core.*.so
