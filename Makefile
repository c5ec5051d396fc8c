PYTHON ?= python3
WHEELS ?= wheels
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
READY := .venv/.ready

.PHONY: demo test test-long check bench campaign people pictures wheels run windows windows-trial

demo: $(READY)
	$(BIN)/gauge-station demo --data demo-data $(ARGS)

# A real bench. Its first start is a guide in the browser.
run: $(READY)
	mkdir -p bench-data
	cd bench-data && ../$(BIN)/gauge-station run --browser $(ARGS)

test: $(READY)
	$(BIN)/python -m compileall -q station drivers simulators migrations tests
	$(BIN)/pytest -q -n 3 --dist loadfile -m "not long" $(ARGS)

test-long: $(READY)
	$(BIN)/pytest -q -n 2 -m long $(ARGS)

campaign: $(READY)
	$(BIN)/python -m tests.campaign $(ARGS)

people: $(READY)
	$(BIN)/python -m tests.people $(ARGS)

# For a PC with no network. It must have the system and the Python of the one that runs this.
wheels: $(READY)
	$(BIN)/python -m pip wheel --quiet --constraint requirements.lock --wheel-dir $(WHEELS) .

windows: $(READY)
	$(BIN)/python windows/build.py dist

# Takes that package from its first start to a certificate, under Wine.
windows-trial: windows
	$(BIN)/python -m tests.wine dist $(ARGS)

# Takes the manual's pictures anew.
pictures: $(READY)
	$(BIN)/python -m tests.pictures

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

check: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32
	$(BIN)/lint-imports

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
