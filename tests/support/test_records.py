import zipfile

import numpy as np
import openpyxl
import pytest

from concealed_voter import InputError, load_runs, make_cell
from concealed_voter.study.batches import batch_name
from concealed_voter.study.series import series_of
from concealed_voter.support import records as store
from concealed_voter.support.records import Record, write_records
from concealed_voter.tables.raw import gather

CELL = make_cell(agents=10)
ARRAYS = {"time": np.arange(1.0, 5), "red_won": np.arange(4) > 1, "events": np.arange(4)}


@pytest.fixture
def batch(tmp_path):
    path = tmp_path / f"{batch_name(CELL.name, 1, 'k', (0, 4))}.npz"
    write_batch(path)
    return path


def write_batch(path, cell=CELL, seed=1, first=0, kernel="k"):
    about = series_of(cell).about(seed, first, first + 4) | {"kernel": kernel}
    write_records(path, [Record(cell.name, about, ARRAYS)])


def gather_from(batch):
    return next(gather({series_of(CELL): 3}, [str(batch)], seed=1, kernel="k"))


def test_results_open_with_us_and_with_numpy(batch):
    assert load_runs(batch)[CELL].time.tolist() == [1, 2, 3, 4]
    assert np.load(batch)[f"{CELL.name}/red_won"].tolist() == [False, False, True, True]
    assert gather_from(batch).arrays["time"].tolist() == [1, 2, 3]


def edit_a_time(path):
    """As a careful editor would, leaving a valid archive."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(
                name, content.replace(np.float64(2).tobytes(), np.float64(9).tobytes())
            )


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-30]), "cut short"),
        (lambda path: path.write_bytes(b""), "cut short"),
        (edit_a_time, "it was edited"),
        (lambda path: np.savez(path, **ARRAYS), "not an .npz result of concealed-voter"),
        (lambda path: write_batch(path, cell=make_cell(agents=12)), "belongs elsewhere"),
        (lambda path: write_batch(path, seed=2), "belongs elsewhere"),
        (lambda path: write_batch(path, first=4), "belongs elsewhere"),
        (lambda path: write_batch(path, kernel="other"), "belongs elsewhere"),
    ],
)
def test_a_bad_batch_is_named_and_never_used(batch, damage, cause):
    damage(batch)
    with pytest.raises(InputError, match=f"^{batch}: .*{cause}"):
        gather_from(batch)


@pytest.mark.slow
def test_no_changed_byte_alters_a_result_unnoticed(batch):
    original = batch.read_bytes()
    for position in range(len(original)):
        changed = bytearray(original)
        changed[position] ^= 1
        batch.write_bytes(changed)
        try:
            arrays = gather_from(batch).arrays
        except InputError:
            continue
        assert all((arrays[key] == ARRAYS[key][:3]).all() for key in ARRAYS)


def test_a_later_format_is_refused(batch, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(store, "FORMAT_VERSION", 2)
        write_batch(batch)
    with pytest.raises(InputError, match="format 2 needs a newer"):
        load_runs(batch)


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(batch):
    def records():
        yield Record("first", {}, ARRAYS)
        raise OSError(28, "No space left on device")

    before = batch.read_bytes()
    with pytest.raises(InputError, match=f"^{batch}: cannot write it: No space left on device"):
        write_records(batch, records())
    assert (list(batch.parent.iterdir()), batch.read_bytes()) == ([batch], before)


@pytest.mark.parametrize("name", ["runs.csv", "runs.npz", "empty.csv", "book.xlsx", "plain.npz"])
def test_a_file_of_another_kind_is_not_to_be_thrown_away(tmp_path, name):
    path = tmp_path / name
    path.write_text("run,time,external\n0,1.5,True,3\n" * name.startswith("runs"))
    if name == "book.xlsx":
        openpyxl.Workbook().save(path)
    if name == "plain.npz":
        np.savez(path, **ARRAYS)
    with pytest.raises(InputError, match=r"not an \.npz result") as refusal:
        load_runs(path)
    assert "delete" not in str(refusal.value) and "damaged" not in str(refusal.value)
