"""The key to a folder of tables gives each column the right type and meaning."""

from unittest.mock import ANY

import pytest

from concealed_voter.pipeline.layout import BARE_HEADER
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
        (["", ""], "string"),
    ],
)
def test_an_unknown_column_has_the_type_of_its_values(values, kind, tmp_path):
    resource = resource_of(tmp_path, "agents,extra\n" + "".join(f"4,{each}\n" for each in values))
    assert resource["schema"]["fields"][1] == {"name": "extra", "type": kind}


def test_the_package_states_all_that_its_profile_requires_and_a_reader_could_misguess(tmp_path):
    resource = resource_of(tmp_path, "label\n")
    package = datapackage(tmp_path, [tmp_path / "mine.csv"], on_networks=True)
    assert package["profile"] == "tabular-data-package"
    assert package["name"] == "concealed-voter-networks" and "blank" in package["description"]
    assert resource == {
        "profile": "tabular-data-resource",
        "name": "mine",
        "path": "mine.csv",
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        "dialect": {
            "delimiter": ",",
            "doubleQuote": True,
            "lineTerminator": "\n",
            "skipInitialSpace": False,
        },
        "schema": {"fields": [ANY], "missingValues": [""]},
    }


@pytest.mark.parametrize("on_networks", [False, True])
def test_a_summary_without_rows_has_described_columns_of_text(on_networks, tmp_path):
    resource = resource_of(tmp_path, ",".join(BARE_HEADER), on_networks=on_networks)
    fields = resource["schema"]["fields"]
    assert [(each["type"], "description" in each) for each in fields] == [("string", True)] * 3


@pytest.mark.parametrize("on_networks", [False, True])
@pytest.mark.parametrize(("column", "is_over_time"), [("time", True), ("mean", False)])
def test_a_table_is_described_as_what_it_is(column, is_over_time, on_networks, tmp_path):
    header = f"network,external_sd_se,q05_se,{column}\n"
    fields = resource_of(tmp_path, header, on_networks=on_networks)["schema"]["fields"]
    described = ["description" in field for field in fields]
    assert described == [on_networks, is_over_time, not is_over_time, True]
    assert has_times(tmp_path / "mine.csv") == is_over_time
