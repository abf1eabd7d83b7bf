"""Resolve the lock, from wheels alone, for every Python and platform that `make` accepts."""

import os
import subprocess
import sys
from itertools import product

from prepare import OLDEST_GLIBC, OLDEST_MACOS, PYTHONS

SYSTEMS = ("manylinux_" + OLDEST_GLIBC.replace(".", "_"), "apple-darwin")
PURE_PYTHON = "connection-pool"  # has no wheel, and needs no compiler

failures = 0
for python, processor, system in product(PYTHONS, ("x86_64", "aarch64"), SYSTEMS):
    command = ["uv", "pip", "compile", "--quiet", "envs/requirements.lock"]
    command += ["--only-binary", ":all:", "--no-binary", PURE_PYTHON]
    command += ["--python-version", python, "--python-platform", f"{processor}-{system}"]
    env = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    failed = subprocess.run(command, env=env, stdout=subprocess.DEVNULL).returncode != 0
    print(f"Python {python}, {processor}-{system}: {'FAILS' if failed else 'resolves'}")
    failures += failed
sys.exit(failures)
