"""A user's study may have any shape."""

import json

import pytest

from concealed_voter import simulate
from concealed_voter.figures.study import draw_study
from concealed_voter.figures.style import house_style
from concealed_voter.store import Record, about_runs, write_records
from concealed_voter.study.cells import own_studies
from concealed_voter.study.config import load_config
from concealed_voter.tables.csv_file import read_table, write_table
from concealed_voter.tables.summary import summarise

TENTHS = {"from": 0, "to": 1, "steps": 11}
BY_ROW = "cell, in the order of the table"
SHAPES = {
    "one cell": ({}, BY_ROW),
    "unanimous": ({"external": 0, "internal": 0}, BY_ROW),
    "models": ({"model": ["bvm", "tlvm", "cvm"]}, BY_ROW),
    "named": ({"cells": [{"label": "_a $5 $b", "e": 1}, {"label": "b", "i": 1, "c": 2}]}, BY_ROW),
    "sizes": ({"model": ["bvm", "cvm"], "agents": [5, 11, 21, 51]}, "$N$"),
    "rate, with a BVM": ({"model": ["bvm", "cvm"], "e": [0, 0.5, 1]}, BY_ROW),
    "one layer": ({"external": TENTHS, "i": [0.5, 1]}, r"$\rho_R$"),
    "both layers": ({"external": TENTHS, "internal": [0, 0.5, 1]}, "$m$"),
    "overlap": ({"both": [0, 0.2, 0.4]}, r"$\rho_{Rr}$"),
    "many series": ({"e": TENTHS, "agents": {"from": 4, "to": 12, "steps": 9}}, "$e$"),
    "landscape": ({"e": [0.1, 1, 10], "i": [0.1, 1, 10]}, "$e$"),
}


def drawn(settings, folder):
    (study,) = own_studies(
        load_config([], [f"studies={json.dumps({'a': {'agents': 10} | settings})}"])
    )
    cells, labels = list(study.cells), list(study.cells.values())
    samples = (vars(simulate(cell, runs=200).sample) for cell in cells)
    records = (
        Record(c.name, about_runs(c, 1, 0, 200), s) for c, s in zip(cells, samples, strict=True)
    )
    write_records(folder / "raw", records)
    table = summarise(folder / "raw", {}, cells, study="a", labels=labels, seed=1, runs=200)
    write_table(folder / "table", table)
    with house_style():
        figure = draw_study(read_table(folder / "table"), title="A $title_ \\x")
        figure.draw_without_rendering()
    return figure, table


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("settings", "along"), SHAPES.values(), ids=SHAPES)
def test_every_cell_is_shown_along_what_varies(settings, along, tmp_path):
    figure, table = drawn(settings, tmp_path)
    panel = figure.axes[0]
    assert panel.get_xlabel() == along
    points = (bars.lines[0].get_xydata() for bars in panel.containers)
    assert sorted(y for series in points for _, y in series) == sorted(table["mean"])
