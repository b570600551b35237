PYTHON ?= python3
# Extras to install as well, such as EXTRAS="postgres train".
EXTRAS ?=
# How many processes run the tests. Each takes about 2 GB.
JOBS ?= 2

BIN := .venv/bin
installed = $(foreach extra,$(1) $(EXTRAS),.venv/installed-$(extra))

.PHONY: install run test lint openapi model benchmarks
.PRECIOUS: .venv/installed-%

install: $(call installed,base)

run: $(call installed,base)
	$(BIN)/syntagma serve $(ARGS)

test: $(call installed,test)
	$(BIN)/python -m pytest --numprocesses=$(JOBS) --dist=loadfile $(ARGS)

lint: $(call installed,lint)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

openapi: $(call installed,test lint)
	$(BIN)/python -m tests.contract.compatibility
	$(BIN)/python -m tests.library.stub

# make model NAME=en-lm DATA=corpora
model: $(call installed,train)
	$(BIN)/python -m models.build $(NAME) --data "$(DATA)" $(ARGS)

# make benchmarks DATA=corpora
# Some also run wrk, redis-server and Postgres, which come from the system's packages.
benchmarks: $(call installed,test train benchmark)
	$(BIN)/python -m tests.pretrained
	$(BIN)/python -m benchmarks --data "$(DATA)" $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Syntagma needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.$(if $(filter base,$*),,[$*])'
	@touch $@
