"""The key to a folder of tables gives each column the right type and meaning."""

import pytest

from concealed_voter.tables.csv_file import has_times
from concealed_voter.tables.datapackage import datapackage


def resource_of(folder, text, *, on_networks=True):
    (folder / "mine.csv").write_text(text)
    [resource] = datapackage(folder, [folder / "mine.csv"], on_networks=on_networks)["resources"]
    return resource


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (["3", "", "-4"], "integer"),
        (["3", "0.5", "1e-05"], "number"),
        (["true", "false"], "boolean"),
        (["3", "1/2"], "string"),
    ],
)
def test_an_unknown_column_has_the_type_of_its_values(values, kind, tmp_path):
    resource = resource_of(tmp_path, "agents,extra\n" + "".join(f"4,{each}\n" for each in values))
    assert resource["schema"]["fields"][1] == {"name": "extra", "type": kind}


def test_a_label_may_begin_with_a_space(tmp_path):
    assert resource_of(tmp_path, "label\n a\n")["dialect"]["skipInitialSpace"] is False


@pytest.mark.parametrize("on_networks", [False, True])
@pytest.mark.parametrize(("column", "is_over_time"), [("time", True), ("mean", False)])
def test_a_table_is_described_as_what_it_is(column, is_over_time, on_networks, tmp_path):
    header = f"network,external_sd_se,q05_se,{column}\n"
    fields = resource_of(tmp_path, header, on_networks=on_networks)["schema"]["fields"]
    described = ["description" in field for field in fields]
    assert described == [on_networks, is_over_time, not is_over_time, True]
    assert has_times(tmp_path / "mine.csv") == is_over_time
