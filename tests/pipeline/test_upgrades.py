"""Later versions of Snakemake and numba, imitated by changing the installed ones in memory."""

import importlib
import logging
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import networkx
import numba
import numpy as np
import pytest
import snakemake.logging

from concealed_voter.pipeline.jobs import kernels
from concealed_voter.pipeline.jobs.steps import STEPS
from concealed_voter.pipeline.layout import QUIET_VARIABLE
from concealed_voter.pipeline.record.provenance import provenance
from concealed_voter.pipeline.record.receipts import Receipts, versions
from concealed_voter.pipeline.snakemake_private import Invocation, listen
from concealed_voter.simulation.lockstep.steps import is_running
from concealed_voter.support import jit
from concealed_voter.support.errors import InputError
from concealed_voter.support.sources import cache_folder
from pipeline_runs import ROOT, run


def workflow(**parts):
    main = SimpleNamespace(is_main_snakefile=lambda: True)
    return SimpleNamespace(modifier=main, remote_exec=False, **parts)


@pytest.mark.parametrize("version", ["8.30.0", "9.26.9", "9.27.0", "9.100.1.dev3", "10.0.0a1"])
def test_only_the_known_versions_of_snakemake_are_accepted(version, monkeypatch):
    monkeypatch.setattr(snakemake, "__version__", version)
    check = (ROOT / "Snakefile").read_text("utf-8").partition("\nreport:")[0]
    if version.startswith(("9.27", "9.100")):
        exec(check, {})
    else:
        with pytest.raises(SystemExit, match=rf"^error: [^\n]*not {version};[^\n]*$"):
            exec(check, {})


def test_conda_is_recognised_under_either_name_and_a_lost_part_is_named():
    def uses_conda(**settings):
        return Invocation(workflow(deployment_settings=SimpleNamespace(**settings))).uses_conda

    assert uses_conda(deployment_method=[SimpleNamespace(name="CONDA")])
    assert uses_conda(deployment_methods={"conda"})
    assert not uses_conda(deployment_methods={"container"})
    with pytest.raises(InputError, match=r"deployment_methods.*install snakemake==9"):
        uses_conda()


@pytest.mark.slow
def test_a_run_goes_on_with_snakemakes_output_if_its_log_has_changed(tmp_path):
    (tmp_path / "config.yaml").write_text("paper: no\nexact: no\nstudies: {mine: {agents: 4}}")
    script = (
        "import snakemake.cli, snakemake.common, snakemake.workflow as w\n"
        "del snakemake.common.NOTHING_TO_BE_DONE_MSG\n"
        "w.LogEvent = type('Renamed', (), {**w.LogEvent.__members__, 'RUN_INFO': None})\n"
        "snakemake.cli.main()"
    )
    where = ["--snakefile", ROOT / "Snakefile", "--directory", tmp_path, "--cores", "1"]
    command = [sys.executable, "-c", script, "results/raw/mine.npz", *where]
    said = run(command, env={QUIET_VARIABLE: "1"}).stdout
    assert said.count("the run goes on with Snakemake's own output") == 1
    assert "rule simulate_batch:" in said and "Traceback" not in said
    assert (tmp_path / "results/raw/mine.npz").exists()


def test_a_log_that_cannot_be_reached_stops_nothing(monkeypatch, capsys):
    monkeypatch.setattr(snakemake.logging, "logger", logging.Logger("without a terminal"))
    listener = Mock()
    shown = SimpleNamespace(printshellcmds=False, dryrun=False)
    for changed in (workflow(), workflow(output_settings=shown)):
        listen(Invocation(changed), listener, quiet=True)
    assert capsys.readouterr().err.count("Snakemake's own output") == 2
    assert listener.lost_track.call_count == 2 and not snakemake.logging.logger.handlers


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty one. Gives a function that uses a kernel, and says whether it was in the cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    for module in (jit, kernels):
        monkeypatch.setattr(module, "cache_folder", cache_folder.__wrapped__)

    def is_found(*_, **__):
        compiled = jit.kernel(is_running.py_func)
        assert compiled(3) is True
        return bool(compiled.stats.cache_hits)

    yield is_found
    monkeypatch.undo()
    numba.config.reload_config()


@pytest.mark.parametrize("part", ["_rebuild", "_reduce"])
def test_kernels_run_without_numbas_private_cache(cache, monkeypatch, part):
    monkeypatch.delattr(numba.core.compiler.CompileResult, part)
    assert [cache(), cache()] == [False, False]


def test_without_numbas_tables_the_working_versions_are_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba.np.random._constants", None)
    monkeypatch.delitem(sys.modules, "concealed_voter.simulation.paths.draws", raising=False)
    with pytest.raises(InputError, match=r"versions 0\.61 to 0\.68 work"):
        importlib.import_module("concealed_voter.simulation.paths.draws")


@pytest.mark.parametrize("way", ["variable", "file", "program"])
def test_a_kernel_compiled_with_other_settings_serves_only_those(cache, monkeypatch, tmp_path, way):
    with monkeypatch.context() as patch:
        if way == "variable":
            patch.setenv("NUMBA_LOOP_VECTORIZE", "0")
        elif way == "file":
            (tmp_path / ".numba_config.yaml").write_text("loop_vectorize: 0")
        numba.config.reload_config()
        if way == "program":
            patch.setattr(numba.config, "LOOP_VECTORIZE", 0)
        assert [cache(), cache()] == [False, True]
    (tmp_path / ".numba_config.yaml").unlink(missing_ok=True)
    numba.config.reload_config()
    assert [cache(), cache()] == [False, True]


def test_the_plan_knows_what_is_compiled(cache, monkeypatch, tmp_path):
    monkeypatch.setattr("concealed_voter.simulation.methods.run_batch", cache)
    assert kernels.needs_compiling("lockstep32")
    kernels.compile_kernel("lockstep32")
    monkeypatch.setenv("NUMBA_NUM_THREADS", str(numba.config.NUMBA_NUM_THREADS))
    assert not kernels.needs_compiling("lockstep32")
    with monkeypatch.context() as patch:
        patch.setenv("NUMBA_OPT", "0")
        assert kernels.needs_compiling("lockstep32")
    with monkeypatch.context() as patch:
        patch.setattr(kernels, "_processor", lambda: "another")
        assert kernels.needs_compiling("lockstep32")
    next(tmp_path.rglob("*.pickle")).unlink()
    assert kernels.needs_compiling("lockstep32")


def test_a_compilation_is_announced_once_to_somebody_who_watches(cache, monkeypatch, capsys):
    monkeypatch.setattr(jit, "is_watched", lambda: True)
    for notes in (1, 0):  # as in two processes
        jit._announce_compilation.cache_clear()
        cache()
        assert capsys.readouterr().err.count("note: compiling") == notes


def test_the_provenance_names_the_libraries_whose_streams_may_change(tmp_path):
    packages = versions(STEPS["record_provenance"].packages)
    record = provenance(Receipts(tmp_path), [], stages={}, packages=packages, config={"seed": 1})
    assert record["sources"]["figures_2_and_4"] == f"numpy {np.__version__}"
    assert record["sources"]["random_graphs"] == f"networkx {networkx.__version__}"
