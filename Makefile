# `make` regenerates every figure; `make test` runs every check. Both set up .venv first.
PYTHON ?= python3
# Further arguments for Snakemake, as in: make ARGS='--configfile workflow/presets/quick.yaml'
ARGS ?=

BIN := .venv/bin
SNAKEMAKE := $(BIN)/python -m snakemake
READY := .venv/ready

.PHONY: all quick test format report reference verify docs lock benchmark validate test-slurm

all: $(READY)
	$(SNAKEMAKE) --cores all $(ARGS)

quick: $(READY)
	$(SNAKEMAKE) --configfile workflow/presets/quick.yaml --cores all $(ARGS)

$(READY): envs/requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement envs/requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m snakefmt --check Snakefile workflow/rules
	$(BIN)/python -m mypy
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup

test-slurm: $(READY)
	tests/slurm/run

format: $(READY)
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .
	$(BIN)/python -m snakefmt Snakefile workflow/rules

report: all
	$(SNAKEMAKE) --report results/report.html $(ARGS)

# Publish the default study, so no ARGS here.
reference: $(READY)
	$(SNAKEMAKE) --cores all all networks
	rm -rf results/reference
	mkdir -p results/reference
	cp results/figures/*.png results/claims.md results/reference
	cp $(addprefix results/tables/,summary.csv claims.csv finite_size.csv) results/reference
	cp results/networks/figures/*.png results/reference
	cp results/networks/tables/summary.csv results/reference/network_summary.csv

verify: $(READY)
	$(BIN)/python -m concealed_voter verify results results/reference

# config.yaml and the table of keys, from workflow/src/concealed_voter/study/keys.py.
docs: $(READY)
	$(BIN)/python -m concealed_voter.study.manual

# Needs uv. Versions stay as they are unless pyproject.toml asks for others.
lock:
	uv pip compile pyproject.toml --extra cluster --extra test --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file envs/requirements.lock

benchmark: $(READY)
	$(BIN)/python -m pip install --quiet --no-build-isolation \
		--constraint envs/requirements.lock --editable '.[benchmark]'
	$(BIN)/python benchmarks/simulators.py
	$(BIN)/python benchmarks/exact_solver.py
	$(BIN)/python benchmarks/networks.py
	$(BIN)/python benchmarks/graph_loading.py

validate: $(READY)
	$(BIN)/python benchmarks/validation.py
