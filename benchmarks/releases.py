"""This checkout, and release 1 to time it against."""

import compileall
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE_1 = "f71327d"


def unpack_release_1(folder: Path) -> Path:
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE_1], capture_output=True)
    if archive.returncode:
        sys.exit(f"Release 1 is commit {RELEASE_1}, which this clone lacks.")
    (old := folder / "release-1").mkdir()
    subprocess.run(["tar", "-xC", old], input=archive.stdout, check=True)
    # Both start with bytecode, as an installed package does.
    for root in (ROOT, old):
        compileall.compile_dir(root / "workflow/src", quiet=1)
    return old
