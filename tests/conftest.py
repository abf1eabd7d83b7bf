import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_environment():
    """The command sets variables for the process that it runs in."""
    before = dict(os.environ)
    yield
    os.environ.clear()
    os.environ.update(before)
