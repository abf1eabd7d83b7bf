import gc
import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

# These start Snakemake, or need many runs or figures. `make check` leaves them out.
SLOW = (
    "paper/test_claims",
    "figures/test_network_figures",
    "pipeline/test_citizen",
    "pipeline/test_faults",
    "pipeline/test_network_target",
    "pipeline/test_quick_preset",
    "pipeline/test_reruns",
    "project/test_cluster_manual",
    "project/test_examples",
    "project/test_installed",
    "project/test_manual.py::test_a_command",
    "project/test_manual.py::test_a_pages_programs",
    "project/test_tutorial.py::test_tutorial",
    "released/test_interface.py::test_every_target",
    "released/test_release_3.py::test_every_target",
    "released/test_release_4.py::test_every_target",
    "released/test_upgrade.py::test_an_upgrade",
    "simulation/test_against_exact",
    "simulation/test_beyond_the_mean.py::test_the_errors_cover",
    "study/test_realisations.py::test_pooled_errors_cover",
)


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(SLOW):
            item.add_marker(pytest.mark.slow)
    gc.freeze()  # else each full collection would walk through all libraries and tests again


@pytest.fixture(autouse=True)
def own_environment():
    """The command sets variables for the process that it runs in."""
    before = dict(os.environ)
    yield
    os.environ.clear()
    os.environ.update(before)
