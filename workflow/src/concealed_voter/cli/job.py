"""`concealed-voter job STEP FILES`."""

import sys


def run_step(step: str, arguments: list[str]) -> None:
    from concealed_voter.pipeline.steps import run_job

    words = sys.stdin.read().splitlines() if arguments == ["--from-stdin"] else arguments
    files: dict[str, list[str]] = {}
    named: list[str] = []
    for word in words:
        if word.startswith("--"):
            named = files.setdefault(word[2:], [])
        elif word:
            named.append(word)
    run_job(step, files)
