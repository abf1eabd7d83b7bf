"""What the Snakefile needs from Python."""

import shlex
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from concealed_voter.pipeline.console.reporter import Reporter
from concealed_voter.pipeline.layout import RESULTS
from concealed_voter.pipeline.planning.config import load_config
from concealed_voter.pipeline.planning.plan import Plan
from concealed_voter.pipeline.planning.settings import SettingsFiles
from concealed_voter.pipeline.planning.step_settings import StepSettings, WorkSettings
from concealed_voter.pipeline.planning.work import BATCHES, EXACT, Work
from concealed_voter.pipeline.schedulers.executors import repair_executors
from concealed_voter.pipeline.snakemake_private import Invocation, host_shell_prefix
from concealed_voter.study.requests import Request
from concealed_voter.support.errors import InputError, exit_on_error
from concealed_voter.support.sources import PACKAGE, WORKFLOW
from concealed_voter.support.terminal import say, show_warnings_plainly


@exit_on_error()
def load_plan(workflow: Any, given: dict[str, Any]) -> tuple[Plan, StepSettings, WorkSettings]:
    invocation = Invocation(workflow)
    if invocation.is_main:
        show_warnings_plainly()
    config, files = _config(invocation, given), SettingsFiles(_locator(invocation))
    plan = Plan(config, cache(lambda: _work(invocation, config, files)))
    if not invocation.is_on_node:
        plan.check()
        if invocation.lacks_container:
            say(
                "note: concealed-voter names no container, so its jobs run outside one despite "
                "--sdm apptainer; see `concealed-voter manual cluster`"
            )
        Reporter(invocation, plan, files).listen()
        if invocation.is_main:  # a host workflow's jobs are not ours to judge
            repair_executors()
    return plan, StepSettings(plan, files), WorkSettings(plan, files, invocation)


def job(step: str) -> str:
    """Return the shell command for a step and its inputs, with settings, outputs and log added."""
    in_every_job = "--settings {input.settings:q} --output {output:q} > {log:q} 2>&1"
    return f"concealed-voter job {step} {in_every_job}"


@exit_on_error()
def shell_prefix(workflow: Any, shell: Any) -> str:
    """Return shell code that defines `concealed-voter` for each rule, be it installed or not."""
    # With -P, a user's own numpy.py, say, is not imported. With -s, what `pip install --user` has
    # installed does not hide the conda environment's libraries.
    python = ["python", "-s"] if Invocation(workflow).uses_conda else [sys.executable]
    start = shlex.join([*python, "-P", str(PACKAGE / "pipeline/start_job.py")])
    # The system limits the length of a command, so a long one goes through a pipe.
    function = (
        f'if [ $# -lt 1000 ]; then {start} "$@"; '
        f"""else printf '%s\\n' "${{@:3}}" | {start} "$1" "$2" --from-stdin; fi"""
    )
    before = host_shell_prefix(shell) or "set -euo pipefail; "
    prefix = f"{before}\nconcealed-voter() {{ {function}; }}; "
    return prefix.replace("{", "{{").replace("}", "}}")  # Snakemake formats it


def _config(invocation: Invocation, given: dict[str, Any]) -> Request:
    if not invocation.is_main:  # as a module, the files and flags are the other workflow's
        return load_config(given=given)
    # We read these ourselves: Snakemake takes `010` for 8, and lets a repeated key win.
    files, assignments, values, replaces_folder_config = invocation.config()
    if not replaces_folder_config:
        usual = (Path("config.yaml"), WORKFLOW / "config.yaml")
        files[:0] = [path for path in usual if path.exists()][:1]
    return load_config(files, assignments, None if assignments else values)


def _locator(invocation: Invocation) -> Callable[[str], str]:
    """Return a function from a path in the rules to that on the disk, with a module's prefix."""
    if invocation.uses_storage:
        raise InputError(
            "storage plugins are not supported, because finished runs are looked up on the disk; "
            "run on a shared file system, and copy results/ afterwards"
        )
    if not invocation.shares_files:
        raise InputError(
            "--shared-fs-usage must include input-output, because jobs read and write results/; "
            "run on a shared file system"
        )
    prefix = invocation.moved("_").removesuffix("_")
    if invocation.moved(f"{RESULTS}/_") != f"{prefix}{RESULTS}/_":
        raise InputError("the module's results cannot be moved with replace_prefix; use prefix")
    return lambda path: prefix + path


@exit_on_error()
def _work(invocation: Invocation, config: Request, files: SettingsFiles) -> Work:
    redo = [
        folder
        for rule, folders in (("simulate_batch", BATCHES.values()), ("solve_exactly", [EXACT]))
        if invocation.forces(rule)
        for folder in folders
    ]
    return Work(config, files, on_cluster=invocation.submits, redo=redo)
