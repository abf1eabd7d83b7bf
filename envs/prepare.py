"""Make .venv, or mend it after a move; or say in one sentence why the lock cannot be installed.

Any Python 3 may be asked to run this, so it uses no recent syntax.
"""

import importlib.util
import os
import platform
import re
import shlex
import shutil
import sys
import sysconfig
from collections import namedtuple
from pathlib import Path

# `make lock` checks that the lock has wheels for all of these.
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
# But with this one, pip compiles Snakemake's `immutables`, and Intel Macs have no numba.
NEWEST = "3.14"
OLDEST_GLIBC, OLDEST_MACOS = "2.28", "12.0"
PROCESSORS = {"Linux": ("x86_64", "aarch64"), "Darwin": ("x86_64", "arm64")}

Host = namedtuple("Host", "python system processor release has_bash has_venv can_compile")
# How pip starts a script: with the path of Python, or through sh if that path is awkward.
START = re.compile(rb"#!/bin/sh\n'''exec' .*/python.*\n' '''\n|#!.*/\.venv/bin/python[\d.]*\n")


def this_host():
    python = ".".join(platform.python_version_tuple()[:2])
    if platform.python_implementation() != "CPython":
        python = platform.python_implementation()
    elif sysconfig.get_config_var("Py_GIL_DISABLED"):
        python = "free-threaded " + python
    system = platform.system()
    release = platform.mac_ver()[0] if system == "Darwin" else platform.libc_ver()[1]
    has_bash, has_venv = shutil.which("bash"), importlib.util.find_spec("ensurepip")
    compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]
    can_compile = (
        shutil.which(compiler) and Path(sysconfig.get_path("include"), "Python.h").exists()
    )
    return Host(python, system, platform.machine(), release, has_bash, has_venv, can_compile)


def pythons(system, processor):
    return PYTHONS[:-1] if (system, processor) == ("Darwin", "x86_64") else PYTHONS


def refusal(host):
    if host.system not in PROCESSORS:
        return f"Linux or macOS is needed, not {host.system}; on Windows, work inside WSL"
    if host.processor not in PROCESSORS[host.system]:
        return f"a 64-bit x86 or ARM processor is needed, not {host.processor}"
    usable = pythons(host.system, host.processor)
    another = f"name another, as in: make PYTHON=python{PYTHONS[-2]}"
    if host.python not in usable:
        return f"Python {usable[0]} to {usable[-1]} is needed, not {host.python}; {another}"
    if host.system == "Darwin" and numbers(host.release) < numbers(OLDEST_MACOS):
        return f"macOS {OLDEST_MACOS} or later is needed, not {host.release}"
    if host.system == "Linux" and numbers(host.release) < numbers(OLDEST_GLIBC):
        return f"the locked packages need glibc {OLDEST_GLIBC} or later; docs/ci.md has other ways"
    if not host.has_bash:
        return "bash is needed, because Snakemake runs every job in it"
    if not host.has_venv:
        remedy = f"run `sudo apt install python{host.python}-venv`"
        return f"this Python cannot make an environment; {remedy}, or {another}"
    if host.python == NEWEST and not host.can_compile:
        remedy = "run `sudo apt install gcc python3-dev` or the like"
        return f"Python {NEWEST} needs a C compiler and its headers; {remedy}, or {another}"
    return None


def numbers(version):
    return [int(part) for part in re.findall(r"\d+", version)]


def prepare(folder):
    """Whatever is installed in `folder` stays."""
    import venv

    for link in folder.glob("bin/python*"):  # to another Python, perhaps, or to one that is gone
        if link.is_symlink():
            link.unlink()
    has_pip = folder.joinpath("lib/python{}.{}/site-packages/pip".format(*sys.version_info))
    venv.create(folder, symlinks=True, with_pip=not has_pip.exists())
    python = os.fsencode(shlex.quote(str(folder / "bin/python")))
    for script in folder.glob("bin/*"):
        text = script.read_bytes() if script.is_file() and not script.is_symlink() else b""
        start = START.match(text)
        if start:
            ours = b"#!/bin/sh\n'''exec' " + python + b" \"$0\" \"$@\"\n' '''\n"
            script.write_bytes(ours + text[start.end() :])


if __name__ == "__main__":
    reason = refusal(this_host())
    if reason:
        sys.exit(f"error: {reason}")
    prepare(Path(".venv").absolute())
