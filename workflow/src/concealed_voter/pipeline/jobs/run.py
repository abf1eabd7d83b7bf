"""Run one job: check its settings and inputs, call its step, and leave receipts."""

import json
import sys
from pathlib import Path

from concealed_voter.pipeline.jobs.steps import STEPS, Job
from concealed_voter.pipeline.record.receipts import Receipts, versions
from concealed_voter.support.errors import InputError, suggestion
from concealed_voter.support.sources import text_digest


def run_job(name: str, words: list[str]) -> None:
    """Run a step on the files that `words` name, as in `--runs a.npz --settings b --output c`.

    The job is refused if the source has changed since it was planned, or an input since it was
    made. The single word `--from-stdin` stands for the lines of standard input.
    """
    if name not in STEPS:
        raise InputError(
            f"{name}: this is not a step of this release; {suggestion(name, STEPS)}. "
            "snakemake --printshellcmds shows each job's command"
        )
    inputs: dict[str, list[str]] = {}
    named: list[str] = []
    for word in sys.stdin.read().splitlines() if words == ["--from-stdin"] else words:
        if word.startswith("--"):
            named = inputs.setdefault(word[2:], [])
        elif word:
            named.append(word)
    outputs, path = inputs.pop("output", []), " ".join(inputs.pop("settings", []))
    if not (outputs and path):
        raise InputError(f"{name}: --settings and --output are needed")
    try:
        settings = json.loads(Path(path).read_bytes())
        receipts, given = Receipts(settings["results"]), settings["given"]
    except (ValueError, LookupError, TypeError):
        settings = {}
    if settings.get("step") != name:
        raise InputError(f"{path}: these are not the settings of a job of {name}")
    if settings["source"] != text_digest(*STEPS[name].source):
        raise InputError(f"{outputs[0]}: the source has changed since this job was planned")
    made_from = receipts.check(path for paths in inputs.values() for path in paths)
    STEPS[name].run(Job(outputs, _Inputs(inputs), settings["results"]), **given)
    receipt = {"settings": settings.get("key"), "inputs": made_from}
    receipts.write(outputs, receipt | {"with": versions(STEPS[name].packages)})


class _Inputs(dict[str, list[str]]):
    def __missing__(self, name: str) -> list[str]:
        raise InputError(f"--{name} is missing")
