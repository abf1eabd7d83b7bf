"""Digests of our own source, so that an edit invalidates exactly what it could have changed.

A *stream* is one kind of costly result. See "Stream versions" in docs/architecture.md.
"""

import ast
import hashlib
import json
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from concealed_voter.support.files import user_folder, writable_folder

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the workflow inside the package; in a checkout it lies around it.
WORKFLOW = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[2]
# For each stream, the version that names its stored results, and the code that is known to give
# them. `make seal` renews the latter, once the seeded tests have passed.
SEALS = PACKAGE / "support/streams.json"

# The code that decides the costly results: batches of either kind of cell, and exact solves.
_CELLS = ("support/jit.py", "model/transitions.py", "model/cell.py")
_RUNS = ("simulation/generator.py", "simulation/threads.py")
_NETWORKS = (
    "support/jit.py",
    "model/graph.py",
    "model/network_cell.py",
    "model/stationary.py",
    "model/influence.py",
)
_SOLVER = ("ancestry", "colours", "level", "levels", "moments", "window")
STREAMS = {
    "simulation": (*_CELLS, *_RUNS, "simulation/lockstep"),
    "networks": (*_NETWORKS, *_RUNS, "simulation/agents"),
    "trajectories": (
        *_CELLS,
        *_NETWORKS,
        *_RUNS,
        "simulation/agents",
        "simulation/lockstep/vector.py",
        "simulation/paths",
        "simulation/power_sums.py",
        "simulation/reference.py",
    ),
    "solver": (*_CELLS, *(f"solver/{name}.py" for name in _SOLVER)),
}


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@cache
def text_digest(*parts: str) -> str:
    """Return a digest of these files and folders of the package, whatever their line endings."""
    return digest("".join(_texts(parts)))


@cache
def code_digest(*parts: str) -> str:
    """Return a digest of these files and folders that ignores comments, docstrings and layout."""
    return digest(repr([_plain(ast.parse(text)) for text in _texts(parts)]))


@cache
def stream_version(stream: str) -> str:
    """Return a stream's released version if its code is sealed, and else the code's digest."""
    sealed, code = json.loads(SEALS.read_bytes())[stream], code_digest(*STREAMS[stream])
    return sealed["version"] if code == sealed["code"] else code


def seal() -> None:
    """Declare that the code as it stands gives the released results."""
    seals = json.loads(SEALS.read_bytes())
    for stream, parts in STREAMS.items():
        seals[stream]["code"] = code_digest(*parts)
    SEALS.write_text(json.dumps(seals, indent=1) + "\n")


@cache
def cache_folder(package: str, numba_version: str | None) -> Path | None:
    """Return a writable folder for a subpackage's kernels, if any. An edit gives a new one."""
    source = text_digest("support/jit.py", "model", package)
    name = f"{package}-{digest(f'{source} {numba_version} {sys.version} {_numba_settings()}')}"
    root = os.environ.get("NUMBA_CACHE_DIR") or user_folder("cache")
    folder = writable_folder(root, "concealed-voter", name)
    if not folder and Path(".snakemake").is_dir():  # a pipeline job whose home is read-only
        return writable_folder(".snakemake", "concealed-voter", name)
    return folder


def _numba_settings() -> list[object]:
    """Return the user's settings for numba, such as NUMBA_OPT, that may change its code."""
    harmless = ("NUMBA_CACHE_", "NUMBA_NUM_THREADS", "NUMBA_THREADING_LAYER")
    names = (name for name in sorted(os.environ) if name.startswith("NUMBA_"))
    settings: list[object] = [(n, os.environ[n]) for n in names if not n.startswith(harmless)]
    with suppress(OSError):
        settings.append(Path(".numba_config.yaml").read_bytes())
    return settings


def _texts(parts: tuple[str, ...]) -> Iterator[str]:
    for path in (PACKAGE / part for part in parts):
        for file in sorted(path.rglob("*.py")) if path.is_dir() else [path]:
            yield file.read_text("utf-8")


def _plain(node: Any) -> Any:
    """Return a syntax tree without docstrings. Unlike `ast.dump`, it is alike in all Pythons."""
    if isinstance(node, list):
        return [_plain(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.JoinedStr):  # some Pythons put empty text between an f-string's parts
        return "f", [_plain(part) for part in node.values if getattr(part, "value", None) != ""]
    if not isinstance(node, ast.AST):
        return node
    # Newer Pythons add fields, which are empty in code that older ones can read.
    fields = ((name, _plain(value)) for name, value in ast.iter_fields(node))
    return type(node).__name__, [each for each in fields if each[1] not in (None, [])]


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
