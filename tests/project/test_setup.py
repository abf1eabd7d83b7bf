"""What `make` does before pip starts, and after the checkout has moved."""

import runpy
import shutil
import sys

import pytest

from pipeline_runs import ROOT, run

PREPARE = runpy.run_path(str(ROOT / "envs/prepare.py"))
LINUX = PREPARE["Host"]("3.11", "Linux", "x86_64", "2.36", True, True, can_compile=False)
# Stands in for pip, which would need the network.
PIP = "import sys; print('pip', *sys.argv[1:])"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"python": "3.10"}, "not 3.10"),
        ({"python": "3.15"}, "make PYTHON="),
        ({"python": "3.14"}, "C compiler"),
        ({"python": "3.14", "system": "Darwin"}, "3.11 to 3.13 is needed"),
        ({"python": "PyPy"}, "not PyPy"),
        ({"system": "Windows", "processor": "AMD64"}, "WSL"),
        ({"processor": "ppc64le"}, "not ppc64le"),
        ({"release": "2.17"}, "glibc 2.28"),
        ({"release": ""}, "glibc 2.28"),  # musl
        ({"system": "Darwin", "release": "11.7.10"}, "macOS 12"),
        ({"has_bash": False}, "bash"),
        ({"has_venv": False}, "apt install python3.11-venv"),
    ],
)
def test_what_the_lock_cannot_serve_is_refused_in_one_sentence(change, words):
    refusal = PREPARE["refusal"](LINUX._replace(**change))
    assert words in refusal and ". " not in refusal and "\n" not in refusal


@pytest.mark.parametrize("processor", ["x86_64", "arm64"])
def test_macs_are_accepted(processor):
    mac = LINUX._replace(system="Darwin", processor=processor, release="15.1")
    assert PREPARE["refusal"](mac) is None


@pytest.mark.slow
def test_make_mends_a_renamed_checkout_and_keeps_what_is_installed(tmp_path):
    old, new = tmp_path / "checkout", tmp_path / "l'autre nom"
    shutil.copytree(ROOT / "envs", old / "envs")
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, old)
    pip = old / ".venv/lib/python{}.{}/site-packages/pip".format(*sys.version_info)
    pip.mkdir(parents=True)
    (pip / "__main__.py").write_text(PIP)
    make, env = ["make", "--silent", ".venv/ready"], {"MAKEFLAGS": ""}
    assert "--editable" in run([*make, f"PYTHON={sys.executable}"], cwd=old, env=env).stdout
    script = old / ".venv/bin/tool"
    script.write_text(f"#!{old}/.venv/bin/python\nimport sys; print(sys.prefix)\n")
    script.chmod(0o755)
    assert "pip" not in run(make, cwd=old, env=env).stdout

    for here, there in ((old, new), (new, old)):
        here.rename(there)
        assert "--editable" in run(make, cwd=there, env=env).stdout
        assert run([there / ".venv/bin/tool"]).stdout == f"{there}/.venv\n"
        assert "pip" not in run(make, cwd=there, env=env).stdout
