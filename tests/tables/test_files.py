"""Tables and saved runs come back as they were written, and edited ones are refused."""

import math

import numpy as np
import pytest

import concealed_voter as cv
from concealed_voter.simulation.power_sums import moments_of, power_sums
from concealed_voter.study.batches import batch_name
from concealed_voter.study.series import series_of
from concealed_voter.support.records import Record, write_records
from concealed_voter.tables.csv_file import read_table, rows_of, write_table
from concealed_voter.tables.raw import gather

HEADER = "run,time,red_won,events"
SERIES = series_of(cv.make_cell(agents=4))


def saved(folder, *lines):
    (folder / "runs.csv").write_text("\n".join(lines) + "\n")
    return cv.load_runs(folder / "runs.csv")


def test_each_draw_in_a_csv_file_gets_its_own_runs(tmp_path):
    lines = "0,1.5,True,3,1", "1,2.5,False,4,1", "", "2,3.5,False,5,2"
    draws = saved(tmp_path, f"{HEADER},realisation", *lines)
    assert {name: [each.tolist() for each in vars(draws[name]).values()] for name in draws} == {
        "runs-1": [[1.5, 2.5], [True, False], [3, 4]],
        "runs-2": [[3.5], [False], [5]],
    }


@pytest.mark.parametrize(
    "lines",
    [
        ["0,1.5,True", "1,2.5,True"],
        ["0,1.5,True,3,9", "1,2.5,True,4,9"],
        ["0,1.5,True,3", "1,2.5,True,4,9"],
        ["0,1.5,TRUE,3"],
        ["0,soon,True,3"],
        [],
    ],
    ids=str,
)
def test_an_edited_csv_file_is_refused(lines, tmp_path):
    with pytest.raises(cv.InputError, match="changed after it was saved"):
        saved(tmp_path, HEADER, *lines)


def test_a_table_keeps_blanks_and_text_that_looks_like_something_else(tmp_path):
    rows = rows_of({"label": np.array(["NA", "=1+1", ""]), "x": np.array([0.5, math.nan, 2])})
    write_table(tmp_path / "table.csv", [row | {"y": None} for row in rows])
    assert (tmp_path / "table.csv").read_text() == "label,x,y\nNA,0.5,\n'=1+1,,\n,2.0,\n"
    table = read_table(tmp_path / "table.csv")
    assert table.label.tolist() == ["NA", "=1+1", ""]
    assert table.x.isna().tolist() == [False, True, False]


def batch(folder, first, stop, *, filed_as=None):
    """Store runs whose times are their numbers, and return the file."""
    path = folder / f"{batch_name(SERIES.name, 1, 'k', filed_as or (first, stop))}.npz"
    path.parent.mkdir(exist_ok=True)
    about = SERIES.about(1, first, stop) | {"kernel": "k"}
    write_records(path, [Record(SERIES.name, about, {"time": np.arange(first, stop)})])
    return str(path)


def gathered(runs, *batches):
    [record] = gather({SERIES: runs}, batches, seed=1, kernel="k")
    return record


def test_batches_are_joined_in_order_and_cut_to_the_runs_that_are_needed(tmp_path):
    record = gathered(5, batch(tmp_path, 3, 7), batch(tmp_path, 0, 3))
    assert record.arrays["time"].tolist() == [0, 1, 2, 3, 4]
    assert (record.about["first"], record.about["stop"]) == (0, 5)


def test_a_missing_or_misplaced_batch_is_named(tmp_path):
    with pytest.raises(cv.InputError, match=r"^no batch holds runs 3 to 5 of cvm-n4-"):
        gathered(5, batch(tmp_path, 0, 3))
    with pytest.raises(cv.InputError, match=r"3-6.npz: it belongs elsewhere, in .*/0-3.npz"):
        gathered(3, batch(tmp_path, 0, 3, filed_as=(3, 6)))


def test_batches_of_sums_are_added(tmp_path):
    series, files = series_of(cv.make_cell(agents=4), times=[1.0]), []
    for first, shares in ((0, [[0.0], [0.25]]), (2, [[0.25], [0.5]]), (4, [[1.0], [1.0]])):
        path = tmp_path / f"{batch_name(series.name, 1, 'k', (first, first + 2))}.npz"
        path.parent.mkdir(exist_ok=True)
        about = series.about(1, first, first + 2) | {"kernel": "k"}
        write_records(path, [Record(series.name, about, {"m": power_sums(np.array(shares))})])
        files.append(str(path))
    [record] = gather({series: 6}, files, seed=1, kernel="k")
    [moments] = moments_of(record.arrays["m"], 6)
    assert (moments.mean, moments.sd**2) == pytest.approx((0.5, 0.875 / 5))
