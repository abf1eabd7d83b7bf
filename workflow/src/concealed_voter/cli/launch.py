"""`concealed-voter run DIR`: the pipeline in a folder of the user's choice."""

import os
import re
import sys
from argparse import Namespace
from itertools import dropwhile, takewhile
from pathlib import Path

from concealed_voter.errors import InputError, suggestion
from concealed_voter.files import write_text
from concealed_voter.sources import PACKAGE

# A wheel carries the workflow inside the package; in a checkout it lies around it.
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[2]

_CHOOSES_CORES = re.compile(r"-[a-zA-Z]*[cj]\w*$|-e$|--(cores|jobs|profile|executor)(=|$)")


def presets() -> dict[str, Path]:
    return {path.stem: path for path in sorted(ROOT.glob("workflow/presets/*.yaml"))}


def run(options: Namespace) -> None:
    from concealed_voter.study.manual import default_config

    folder = Path(options.folder).absolute()
    arguments, files = _split_configfiles(options.forwarded)
    if options.preset:
        if options.preset not in presets():
            hint = suggestion(options.preset, presets())
            raise InputError(f"--preset: there is no '{options.preset}'; {hint}")
        files.insert(0, str(presets()[options.preset]))
    for file in files:
        _check_configfile(file)
    _check_assignments(arguments)

    config = folder / "config.yaml"
    if not os.path.lexists(config):
        write_text(config, default_config())
        print(f"Wrote {config}.", file=sys.stderr)

    command = [sys.executable, "-P", "-m", "snakemake"]
    command += ["--configfile", *files] if files else []
    if not (any(map(_CHOOSES_CORES.match, arguments)) or os.environ.get("SNAKEMAKE_PROFILE")):
        command += ["--cores", "all"]
    command += ["--snakefile", str(ROOT / "Snakefile"), "--directory", str(folder), *arguments]
    if not os.access(Path.home(), os.W_OK):  # Snakemake and matplotlib each want a folder
        for variable in ("XDG_CACHE_HOME", "MPLCONFIGDIR"):
            os.environ.setdefault(variable, str(folder / ".snakemake" / "cache"))
    # Become Snakemake, so that signals and the exit code need no forwarding.
    os.execv(sys.executable, command)


def _split_configfiles(arguments: list[str]) -> tuple[list[str], list[str]]:
    rest, files, waiting = [], [], list(arguments)
    while waiting:
        argument = waiting.pop(0)
        flag, equals, value = argument.partition("=")
        if flag not in ("--configfile", "--configfiles"):
            rest.append(argument)
        elif equals:
            files.append(value)
        else:
            named = list(takewhile(lambda word: not word.startswith("-"), waiting))
            files, waiting = files + named, waiting[len(named) :]
    return rest, files


def _check_assignments(arguments: list[str]) -> None:
    """Snakemake answers a one-letter or dotted key with a traceback."""
    after_flag = list(dropwhile(lambda word: word not in ("--config", "-C"), arguments))[1:]
    for word in takewhile(lambda word: not word.startswith("-"), after_flag):
        if not re.match(r"[a-zA-Z_][\w-]*\w=", word):
            raise InputError(
                f"--config: {word!r} must set a top-level key, as in runs=200 or 'figure2={{e: 1}}'"
            )


def _check_configfile(file: str) -> None:
    """Snakemake reads these before our Snakefile can, and answers a bad one with a traceback."""
    from concealed_voter.inputs.yaml_file import load_yaml

    load_yaml(file)
    try:
        readable = "\0" not in Path(file).read_bytes().decode()
    except UnicodeDecodeError:
        readable = False
    if not readable:
        raise InputError(
            f"{file}: Snakemake reads --configfile only as UTF-8; "
            "save it so, or make it the folder's config.yaml"
        )
