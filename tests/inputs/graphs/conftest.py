import pytest

from concealed_voter.inputs.graphs.graph_file import read_graph


@pytest.fixture
def read(tmp_path):
    def read(content, name="g", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_graph(tmp_path / name, **options)

    return read
