"""Resolve the lock, from wheels alone, for every Python and platform that `make` accepts."""

import os
import subprocess
import sys
from itertools import product

from prepare import NEWEST, OLDEST_GLIBC, OLDEST_MACOS, pythons

SYSTEMS = {"Linux": "manylinux_" + OLDEST_GLIBC.replace(".", "_"), "Darwin": "apple-darwin"}

failures = 0
for system, processor in product(SYSTEMS, ("x86_64", "aarch64")):
    for python in pythons(system, processor):
        command = ["uv", "pip", "compile", "--quiet", "envs/requirements.lock"]
        command += ["--only-binary=:all:", "--no-binary=connection-pool"]  # that is pure Python
        command += ["--no-binary=immutables"] * (python == NEWEST)
        command += [f"--python-version={python}"]
        command += [f"--python-platform={processor}-{SYSTEMS[system]}"]
        env = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
        failed = subprocess.run(command, env=env, stdout=subprocess.DEVNULL).returncode != 0
        print(f"{system} on {processor}, Python {python}: {'FAILS' if failed else 'resolves'}")
        failures += failed
sys.exit(failures)
