# `make` regenerates every figure; `make test` runs every check. Both set up .venv first.
# Further arguments for Snakemake, as in: make ARGS='networks --verbose'
ARGS ?=

BIN := .venv/bin
CV := $(BIN)/python -m concealed_voter
# Three workers keep two cores busy, while one waits for Snakemake or is left with a long group.
# Without stored bytecode, each job of each test would compile the package again. Threads of the
# library for linear algebra would only compete with the other workers.
PYTEST := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 3 --dist loadgroup
READY := .venv/ready

.PHONY: all quick check test lint site format report reference verify docs seal benchmark validate test-slurm test-sge

all: $(READY)
	@$(CV) run . $(ARGS)

quick: $(READY)
	@$(CV) run . --preset quick $(ARGS)

include envs/setup.mk

test: lint
	$(PYTEST)

# For work in progress: a minute or so.
check: lint
	$(PYTEST) --quiet -m 'not slow'

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m snakefmt --check Snakefile workflow/rules
	$(BIN)/python -m mypy
	$(BIN)/lint-imports --no-cache --no-logo

site: $(READY)
	$(BIN)/python -m pip install --quiet --requirement envs/site.lock
	rm -rf site
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs --doctree-dir site/.doctrees . site

test-slurm: $(READY)
	tests/slurm/run slurm

test-sge: $(READY)
	tests/slurm/run sge

format: $(READY)
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .
	$(BIN)/python -m snakefmt Snakefile workflow/rules

report: all
	$(CV) run . $(ARGS) --report results/report.html

# Publish the default study, so no ARGS here.
reference: $(READY)
	$(CV) run . all networks
	$(BIN)/python -m concealed_voter.pipeline.record.publish

verify: $(READY)
	$(CV) verify results results/reference

# What is generated: config.yaml, the tables of keys and columns, and the examples' figures and notebook.
docs: $(READY)
	$(BIN)/python -m concealed_voter.pipeline.manual
	$(BIN)/python docs/examples/make.py

# After an edit to a kernel that keeps every seeded result: keep finished batches valid.
seal: $(READY)
	$(BIN)/python -m pytest --quiet tests/released/test_seeded.py tests/released/test_release_[0-9].py
	$(BIN)/python -c 'from concealed_voter.support.sources import seal; seal()'

benchmark: $(READY)
	$(BIN)/python -m pip install --quiet --no-build-isolation \
		--constraint envs/requirements.lock --editable '.[benchmark]'
	$(BIN)/python benchmarks/simulators.py
	$(BIN)/python benchmarks/exact_solver.py
	$(BIN)/python benchmarks/networks.py
	$(BIN)/python benchmarks/trajectories.py
	$(BIN)/python benchmarks/allowance.py --times
	$(BIN)/python benchmarks/pipeline.py
	$(BIN)/python benchmarks/graph_loading.py

validate: $(READY)
	$(BIN)/python benchmarks/validation.py
	$(BIN)/python benchmarks/allowance.py
