PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test quick compile lint wheel-check lock

run: .venv/.runs
	$(BIN)/python -m cli app

test: .venv/.tests
	$(BIN)/python -m pytest -n 2 --dist worksteal

# About three minutes: without the browser, the real data, the slow tests and most seeds; see tests/conftest.py.
quick: .venv/.tests
	$(BIN)/python -m pytest -n 2 --dist worksteal -m "not slow"

# Once, where the tests' processes would each compile for themselves.
compile: .venv/.tests
	$(BIN)/python -c 'from ui.warm_up import warm_up; warm_up()'

lint: .venv/.tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

wheel-check: .venv/.tests
	$(BIN)/python -m pytest tests/install/wheel_check.py

# Pins what pyproject.toml declares, for every platform. `make lock LOCK=--upgrade` moves the pins forward.
COMPILE := $(BIN)/uv pip compile -q pyproject.toml --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make lock" $(LOCK)
lock: .venv/.tests
	$(COMPILE) --extra test -o requirements.txt
	$(COMPILE) --all-extras -c requirements.txt -o requirements-dev.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Dockplan needs Python 3.11 or later." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/.runs: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -r requirements.txt
	touch $@

# uv is many times faster, and the wheel check reuses its downloads. It does not read pip's settings, so pip stands by.
.venv/.tests: requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c requirements-dev.txt uv
	$(BIN)/uv pip install -q --compile-bytecode --python $(BIN)/python -r requirements-dev.txt || \
		$(BIN)/python -m pip install -q -r requirements-dev.txt
	touch $@ .venv/.runs
