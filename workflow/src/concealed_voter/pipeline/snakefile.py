"""What the Snakefile needs from Python."""

import os
import re
import shlex
import sys
from functools import cache
from pathlib import Path
from typing import Any

from concealed_voter.errors import InputError
from concealed_voter.networks.pipeline.plan import NetworkPlan
from concealed_voter.pipeline.forecast import check_limits, forecast
from concealed_voter.pipeline.plan import Plan
from concealed_voter.sources import PACKAGE
from concealed_voter.study.config import load_config


def load_plans(workflow: Any) -> tuple[Plan | None, NetworkPlan]:
    """Check the config and plan the run, or stop with one message.

    The first plan is None if there are only network studies.

    We read the files and `--config` ourselves, as text: Snakemake's YAML reader takes `010` for 8
    and lets a repeated key win.
    """
    candidates = (Path("config.yaml"), Path(workflow.basedir, "config.yaml"))
    files = [path for path in candidates if path.exists()][:1]
    given = workflow.config_settings
    try:
        config = load_config([*files, *given.configfiles], given.config_args or ())
        only_networks = config["networks"]["studies"] and not (config["paper"] or config["studies"])
        plan = None if only_networks else Plan(config)
        if plan and not workflow.remote_exec:
            check_limits(plan)
    except InputError as error:
        sys.exit(f"error: {error}")
    return plan, NetworkPlan(config, announce=not workflow.remote_exec)


def announce_cost(plan: Plan, _wildcards: Any) -> list[str]:
    """An input function that adds no file, so that only a target that pays the cost prints it."""
    _print_forecast_once(plan)
    return []


@cache
def _print_forecast_once(plan: Plan) -> None:
    print(*forecast(plan), sep="\n", file=sys.stderr)


def shell_prefix(workflow: Any) -> str:
    """Define `concealed-voter` for the rules, whether or not it is installed or on the PATH."""
    methods = {method.name for method in workflow.deployment_settings.deployment_method}
    python = "python" if "CONDA" in methods else sys.executable
    path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
    # -P keeps a user's own numpy.py, say, from being imported. One job gets one thread.
    command = (
        f"PYTHONPATH={shlex.quote(path)} OPENBLAS_NUM_THREADS=1 "
        f'{shlex.quote(python)} -P -m concealed_voter "$@"'
    )
    prefix = f"set -euo pipefail; concealed-voter() {{ {command}; }}; "
    return prefix.replace("{", "{{").replace("}", "}}")  # Snakemake formats it


def announce_failed_claims(plan: Plan | None) -> None:
    page = Path("results/claims.md")
    if plan and plan.config["paper"] and page.exists():
        for line in re.findall(r"^> \*\*(.*)\*\*$", page.read_text("utf-8"), re.MULTILINE):
            print(f"\n{'!' * 79}\n{line} See {page}.\n{'!' * 79}\n", file=sys.stderr)
