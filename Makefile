PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
JOBS ?= 2
OLD_NUMBA := build/old-numba
SOURCES := $(sort $(shell find $(dir $(filter-out benchmarks/%,$(wildcard */__init__.py))) -type f -not -path '*/__pycache__/*'))

.PHONY: demo kernels check-kernels lint models test test-training test-agents benchmark clean

demo: $(VENV)/with-base
	@echo; echo "# A spoken place, among the built-in words and cities"
	$(BIN)/phonodex recognize examples/clips/philadelphia.wav --top 1
	@echo; echo "# A filter tells Leeds from 'leads'"
	$(BIN)/phonodex recognize examples/clips/leeds.wav --where kind=city --top 1
	@echo; echo "# A spreadsheet becomes a catalogue, and a spoken name finds its extension"
	$(BIN)/phonodex index examples/people.csv --catalogue build/people
	$(BIN)/phonodex recognize examples/clips/maria-kowalski.wav --catalogue build/people --top 1
	@echo; echo "# A sentence gives an intent and its slots"
	$(BIN)/phonodex understand examples/clips/fly-to-amsterdam.wav --grammar examples/travel.yaml
	@echo; echo "# A name that is spelt aloud"
	$(BIN)/phonodex spell examples/spelling/letters.opus --top 1
	@echo; echo "# A misspelt text is found by its sound"
	$(BIN)/phonodex query "nu yoark" --top 1

# Run this after editing a @kernel. It needs Python 3.11 on x86-64, so that every machine makes the same bitcode.
kernels: $(VENV)/with-dev $(OLD_NUMBA)/installed
	PYTHONPATH=$(OLD_NUMBA) $(BIN)/python -m phonodex.training.kernels

# This translates every kernel again, and fails if any committed bitcode differs.
check-kernels: $(VENV)/with-dev $(OLD_NUMBA)/installed
	PYTHONPATH=$(OLD_NUMBA) $(BIN)/python -m phonodex.training.kernels --check

lint: $(VENV)/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p phonodex

# Tests download nothing. Those of the second model skip if it cannot be had.
# The cache is filled here, once, or each of pytest's processes would make the same files.
models: $(VENV)/with-dev
	$(BIN)/phonodex model moonshine-base
	-$(BIN)/phonodex model whisper-base
	$(BIN)/python -m phonodex.server.warm

# Each file's tests stay in one process, so that they share its fixtures. `make test JOBS=0` uses no extra process.
test: lint models
	$(BIN)/pytest --numprocesses $(JOBS) --dist loadfile --durations 10

# Apart from `test`, because PyPI's torch for Linux is several gigabytes.
test-training: $(VENV)/with-dev $(VENV)/with-train
	$(BIN)/phonodex model moonshine-base
	$(BIN)/pytest tests/training

# Apart from `test`, in an environment of its own: the frameworks are large, and Pipecat needs an older protobuf.
test-agents:
	$(PYTHON) -m venv build/agents
	build/agents/bin/pip install --quiet --editable '.[livekit,pipecat]' pytest moonshine-cpp==0.1.4 --config-settings editable_mode=strict
	build/agents/bin/pytest tests/integrations

benchmark: $(VENV)/with-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf $(VENV) build *.egg-info

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

# This numba has the oldest LLVM that Phonodex allows, whose bitcode every newer one reads.
$(OLD_NUMBA)/installed: | $(VENV)/with-dev
	$(BIN)/pip install --quiet --upgrade --target $(OLD_NUMBA) numba==0.62.1 llvmlite==0.45.1
	@touch $@

# A strict editable install is a tree of links, which is the form that mypy can follow.
# It must be made again when a file is added or removed, so the list of files is a prerequisite.
$(VENV)/sources: FORCE | $(BIN)/pip
	@echo $(SOURCES) | cmp -s - $@ || echo $(SOURCES) > $@

.PRECIOUS: $(VENV)/with-%
$(VENV)/with-%: pyproject.toml $(VENV)/sources
	$(BIN)/pip install --quiet --editable '.$(if $(filter base,$*),,[$*])' --config-settings editable_mode=strict
	@touch $@

FORCE:
