import pytest

from concealed_voter import InputError
from inputs.graphs.edge_sets import read_graph


@pytest.fixture
def read(tmp_path):
    def read(content, name="g", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        graph = read_graph(tmp_path / name, **options)
        if graph.why_disconnected:  # as a cell does, unless it can do without the missing paths
            raise InputError(graph.why_disconnected)
        return graph

    return read
