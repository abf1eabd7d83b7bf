"""`init`, `run` and `manual`: the commands that use the files that come with the package."""

import os
import re
import shlex
import sys
from argparse import Namespace
from itertools import dropwhile, takewhile
from pathlib import Path

from concealed_voter.pipeline.layout import QUIET_VARIABLE
from concealed_voter.support.errors import InputError, suggestion
from concealed_voter.support.files import user_folder, writable_folder, write_text
from concealed_voter.support.sources import WORKFLOW
from concealed_voter.support.terminal import say

_CHOOSES_CORES = re.compile(r"-[a-zA-Z]*[cj]\w*$|-e$|--(cores|jobs|profile|executor)(=|$)")
# This program is `python -m snakemake` with two repairs. It goes on if standard error is full or
# has lost its reader, and it answers an early Ctrl-C with one word instead of a traceback.
_SNAKEMAKE = """\
import io, runpy, sys
class Notes(io.FileIO):
    def write(self, data):
        try:
            return super().write(data)
        except OSError:
            return len(data)
notes = Notes(2, "w", closefd=False)
sys.stderr = io.TextIOWrapper(notes, sys.stderr.encoding, sys.stderr.errors, write_through=True)
try:
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
except KeyboardInterrupt:
    print("interrupted", file=sys.stderr)
    sys.exit(130)
"""


def presets() -> dict[str, Path]:
    return {path.stem: path for path in sorted(WORKFLOW.glob("workflow/presets/*.yaml"))}


def init(options: Namespace) -> None:
    from concealed_voter.pipeline.manual import short_config

    config = Path(options.folder, "config.yaml")
    text = short_config(options.preset and _preset(options.preset).read_text("utf-8"))
    if os.path.lexists(config):
        raise InputError(f"{config}: it exists already; edit it, or choose another folder")
    write_text(config, text)
    print(f"Wrote {config}. Edit it, then: concealed-voter run {shlex.quote(options.folder)}")


def run(options: Namespace) -> None:
    """Check the arguments, give the folder a config if it has none, and become Snakemake."""
    from concealed_voter.pipeline.manual import default_config
    from concealed_voter.pipeline.planning.config import overridden_keys

    if sys.platform == "win32":  # jobs need bash, and os.execv would return at once with status 0
        raise InputError("the pipeline cannot run on Windows itself; install and run it inside WSL")
    folder = Path(options.folder).absolute()
    arguments, files = _split_configfiles(options.forwarded)
    preset = options.preset and _preset(options.preset)
    files[:0] = [str(preset)] if preset else []
    for file in files:
        _check_configfile(file)
    _check_assignments(arguments)

    config = folder / "config.yaml"
    if not os.path.lexists(config):
        write_text(config, default_config())
        hint = " To edit the preset instead, start with `init --preset`." if preset else ""
        say(f"Wrote the defaults to {config}.{hint}")
    elif preset and (keys := overridden_keys(config, preset)):
        say(f"note: --preset overrides {', '.join(keys)} in {config}")

    command = [sys.executable, "-P", "-c", _SNAKEMAKE]
    command += ["--configfile", *files] if files else []
    if not (any(map(_CHOOSES_CORES.match, arguments)) or os.environ.get("SNAKEMAKE_PROFILE")):
        command += ["--cores", "all"]
    command += ["--snakefile", str(WORKFLOW / "Snakefile"), "--directory", str(folder), *arguments]
    _stand_in_for_user_and_home(str(folder / ".snakemake" / "cache"))
    os.environ |= {QUIET_VARIABLE: "" if options.verbose else "1", "PWD": str(Path.cwd())}
    # With no process between, signals and the exit code need no forwarding.
    os.execv(sys.executable, command)


def _stand_in_for_user_and_home(spare: str) -> None:
    """Give Snakemake and matplotlib the user's name and folders, which a container may lack."""
    import pwd  # Windows has none

    try:
        pwd.getpwuid(os.getuid())
    except KeyError:  # as after `docker run --user`
        os.environ["USER"] = os.environ.get("USER") or str(os.getuid())
        if not os.environ.get("HOME", "").startswith("/"):
            os.environ["HOME"] = spare
    if not writable_folder(user_folder("cache"), "snakemake/snakemake/source-cache"):
        os.environ["XDG_CACHE_HOME"] = spare
    if not all(writable_folder(user_folder(kind), "matplotlib") for kind in ("cache", "config")):
        os.environ.setdefault("MPLCONFIGDIR", spare)


def _preset(name: str) -> Path:
    if name not in presets():
        raise InputError(f"--preset: there is no '{name}'; {suggestion(name, presets())}")
    return presets()[name]


def _split_configfiles(arguments: list[str]) -> tuple[list[str], list[str]]:
    """Return the arguments without any --configfile, and the files that those named."""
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
    """Refuse a one-letter or dotted key after --config, at which Snakemake would crash."""
    after_flag = list(dropwhile(lambda word: word not in ("--config", "-C"), arguments))[1:]
    for word in takewhile(lambda word: not word.startswith("-"), after_flag):
        if not re.match(r"[a-zA-Z_][\w-]*\w=", word):
            raise InputError(
                f"--config: {word!r} must set a top-level key, as in runs=200 or 'figure2={{e: 1}}'"
            )


def _check_configfile(file: str) -> None:
    """Refuse a bad config file, which Snakemake would read first and answer with a traceback."""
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


def manual(options: Namespace) -> None:
    pages = {path.stem: path for path in sorted(WORKFLOW.glob("docs/*.md"))}
    if options.page is None:
        width = max(map(len, pages))
        for name, path in pages.items():
            print(f"{name:<{width}}  {path.read_text('utf-8').splitlines()[0].lstrip('# ')}")
    elif (name := Path(options.page).stem) in pages:
        print(pages[name].read_text("utf-8"), end="")
    else:
        raise InputError(f"the manual has no page {options.page!r}; {suggestion(name, pages)}")
