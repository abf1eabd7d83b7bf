"""Hold a folder's datapackage.json to the tables beside it."""

import csv
import json

PARSERS = {"integer": int, "number": float, "string": str, "boolean": ("true", "false").index}


def assert_every_column_is_described(folder):
    """Return the fields by table and column, after checking each against the values."""
    resources = json.loads((folder / "datapackage.json").read_text())["resources"]
    assert {folder / each["path"] for each in resources} == set(folder.rglob("*.csv"))
    for resource in resources:
        with (folder / resource["path"]).open(encoding="utf-8", newline="") as file:
            columns = zip(*csv.reader(file), strict=True)
        for field, (name, *values) in zip(resource["schema"]["fields"], columns, strict=True):
            assert field["name"] == name
            assert field.get("description"), f"give {name} a meaning in study/columns.py"
            for value in filter(None, values):
                PARSERS[field["type"]](value)
    return {
        (resource["name"], field["name"]): field
        for resource in resources
        for field in resource["schema"]["fields"]
    }
