# What all rules share.
#
# plan      lists the files that depend on the config, such as a study's batches.
# settings  and `work` write a job's part of the config to a file, which is one of its inputs.
# job(…)    is `concealed-voter job STEP …`, with the settings, the outputs and the log added.

import sys
from functools import partial
from pathlib import Path

ROOT = Path(workflow.snakefile).parents[2]
ENVIRONMENT = str(ROOT / "envs/environment.yaml")
# A checkout works without being installed.
sys.path.insert(0, str(ROOT / "workflow/src"))

from concealed_voter.pipeline.console.reporter import exit_if_interrupted
from concealed_voter.pipeline.planning.settings import longest_first, megabytes, minutes
from concealed_voter.pipeline.snakefile import job, load_plan, shell_prefix

plan, settings, work = load_plan(workflow, config)
shell.prefix(shell_prefix(workflow, shell))


onerror:
    exit_if_interrupted()


wildcard_constraints:
    # Studies on networks take the same steps as the others, in a folder of their own.
    results="results|results/networks",
    study=r"[a-z0-9._-]+",
    batch=r"[a-z0-9-]+/[a-z0-9-]+",
    solve=r"(packed/)?[a-z0-9-]+",
    key="figure2|figure4",


def reported(path, caption, category="Tables"):
    """An output that `snakemake --report` shows."""
    return report(path, caption=str(ROOT / f"workflow/report/{caption}.rst"), category=category)


def figure_files(stem, caption, category):
    return f"{stem}.pdf", f"{stem}.svg", reported(f"{stem}.png", caption, category)
