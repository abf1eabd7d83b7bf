import hashlib
import json
import re
import shutil

import pytest

from concealed_voter.cli.main import main
from pipeline_runs import ROOT

SUMMARY, SIZES, CLAIMS = "tables/summary.csv", "tables/finite_size.csv", "tables/claims.csv"
NETWORKS = "networks/tables/summary.csv"
N6 = "networks/tables/studies/paper.n6.csv"
FIGURES = ["figure.png", "networks/figure.png"]
TABLES = {
    SUMMARY: (
        "study,cell,seed,mean,tau_se,theory_mean,exact_mean,z_mean\n"
        "first,cvm-a,18446744073709551615,10.5,0.25,11.5,12.5,1e-17\n"
        "first,cvm-b,1,20.5,0.75,21.5,,\n"
        "second,cvm-b,1,30.5,0.125,31.5,32.5,1.5\n"
    ),
    SIZES: "cell,m,exact_mean\nbvm-a,0.5,6.25\n",
    CLAIMS: (
        "claim,model,verdict,smallest_p\n"
        '"Red wins, mostly",bvm,within noise,0.25\n'
        '"Red wins, mostly",cvm,right to leading order,0.5\n'
    ),
    NETWORKS: (
        "study,cell,method,events,mean\n"
        "ring,ring-a,forward,1000000000000,40.5\n"
        "ring,ring-a,ancestry,5,41.5\n"
    ),
    N6: "study,cell,time,m_sd\npaper.n6,ring-a,1.0,0.125\npaper.n6,ring-a,inf,0.375\n",
}


class Folders:
    """A run, and a reference that agrees with it."""

    def __init__(self, root, capsys):
        self.run, self.reference, self.capsys = root / "run", root / "reference", capsys
        self.release = "1.0.0"
        for name, text in TABLES.items():
            for path in (self.run / name, self.published(name)):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text)
        for figure in FIGURES:
            (self.run / figure).write_bytes(b"picture")
        self.record()

    def published(self, name):
        return self.reference / re.sub(r"tables/(studies/)?", "", name).replace("s/", "_")

    def record(self):
        for folder in (self.run, self.run / "networks"):
            sums = {
                str(path.relative_to(self.run)): hashlib.sha256(path.read_bytes()).hexdigest()
                for path in [folder / "figure.png", *folder.glob("tables/**/*.csv")]
            }
            (folder / "provenance.json").write_text(
                json.dumps({"sha256": sums, "concealed_voter": self.release})
            )

    def regenerate(self, name, old, new):
        assert old in TABLES[name]
        (self.run / name).write_text(TABLES[name].replace(old, new))
        self.record()

    def verify(self):
        status = main(["verify", str(self.run), str(self.reference)])
        self.out, self.err = self.capsys.readouterr()
        return status

    def faults(self):
        status = self.verify()
        faults = [line.strip() for line in self.out.splitlines() if re.match(r"  (?!note)", line)]
        assert (status, self.err) == (int(bool(faults)), "")
        assert self.out.splitlines()[-1].startswith("FAILED" if faults else "Verified")
        return faults


@pytest.fixture
def folders(tmp_path, capsys):
    return Folders(tmp_path, capsys)


def test_an_equal_run_passes_and_the_rules_are_stated(folders):
    assert folders.faults() == []
    assert "identical, except theory_*, exact_*, tau*, z_* (within 1e-09)" in folders.out
    assert "not compared" not in folders.out


@pytest.mark.parametrize(
    ("table", "old", "new"),
    [
        (SUMMARY, "11.5", "11.500000000001"),
        (SUMMARY, "12.5", "12.500000000001"),
        (SUMMARY, "0.25", "0.25000000000001"),
        (SUMMARY, "1e-17", "-1e-14"),
        (SUMMARY, "\n", "\r\n"),
        (SIZES, "6.25", "6.250000000001"),
        (CLAIMS, "0.25", "0.25000000000001"),
        (NETWORKS, "40.5", "40.500000000001"),
    ],
)
def test_another_platforms_rounding_passes(folders, table, old, new):
    folders.regenerate(table, old, new)
    assert folders.faults() == []


@pytest.mark.parametrize(
    ("table", "old", "new", "fault"),
    [
        (SUMMARY, "20.5", "20.500000000000004", "first, cvm-b: mean is '20.500000000000004', not"),
        (SUMMARY, "615", "614", "first, cvm-a: seed is"),
        (SUMMARY, "31.5", "31.5000001", "second, cvm-b: theory_mean is"),
        (SUMMARY, "32.5", "nan", "second, cvm-b: exact_mean is 'nan'"),
        (SUMMARY, "32.5,1.5", ",", "second, cvm-b: exact_mean is '', not '32.5'; also z_mean"),
        (SUMMARY, "1e-17", "1e-8", "first, cvm-a: z_mean is"),
        (SIZES, "0.5", "0.5000000000000001", "bvm-a: m is"),
        (CLAIMS, "within noise", "not checked", "bvm, Red wins, mostly: verdict is"),
        (N6, "0.375", "0.376", "paper.n6, ring-a, inf: m_sd is"),
        (NETWORKS, "41.5", "41.500001", "ring, ring-a, ancestry: mean is"),
        (NETWORKS, "1000000000000", "1000000000001", "ring, ring-a, forward: events is"),
    ],
)
def test_a_difference_names_its_cell_and_column(folders, table, old, new, fault):
    folders.regenerate(table, old, new)
    [found] = folders.faults()
    assert found.startswith(fault)


def test_missing_and_extra_cells_and_columns_are_named(folders):
    folders.regenerate(SUMMARY, "cvm-a", "cvm-c")
    folders.regenerate(SIZES, "exact_mean", "exact_sd")
    assert folders.faults() == [
        "first, cvm-a: missing",
        "first, cvm-c: extra",
        "column exact_mean: missing",
        "column exact_sd: extra",
    ]


def test_a_failed_claim_fails_even_if_the_reference_agrees(folders):
    folders.regenerate(CLAIMS, "within noise", "fails")
    folders.published(CLAIMS).write_bytes((folders.run / CLAIMS).read_bytes())
    assert folders.faults() == ["bvm, Red wins, mostly: the claim fails"]


@pytest.mark.parametrize("figure", FIGURES)
def test_a_file_must_be_as_the_run_left_it(folders, figure):
    (folders.run / figure).write_bytes(b"retouched")
    assert folders.faults() == [f"{figure}: changed since the run"]
    (folders.run / figure).unlink()
    assert folders.faults() == [f"{figure}: missing"]


def test_only_the_networks_may_be_left_out_and_that_is_said(folders):
    (folders.run / NETWORKS).unlink()
    assert folders.faults() == []
    assert f"{NETWORKS}: not compared" in folders.out and f"{N6}: not compared" in folders.out
    (folders.run / CLAIMS).unlink()
    folders.record()
    assert folders.faults() == ["this run did not make it"]


def test_a_table_that_the_reference_lacks_fails(folders):
    folders.published(NETWORKS).unlink()
    assert folders.faults() == ["the reference has no network_summary.csv"]


def test_only_an_earlier_release_may_lack_one_of_our_tables_with_times(folders):
    folders.published(N6).unlink()
    assert folders.faults() == ["the reference has no network_paper.n6.csv"]
    folders.release = "1.10.0"
    folders.record()
    assert folders.faults() == [] and "note: the reference has no network_paper" in folders.out
    folders.run, folders.reference = folders.reference, folders.run
    assert folders.faults() == [] and "note: this run did not make it" in folders.out


def test_two_runs_are_compared_in_their_own_studies_with_times(folders, tmp_path):
    table = folders.run / "tables/studies/mine.csv"
    table.parent.mkdir()
    table.write_text("study,cell,time,m_sd\nmine,a,1.0,0.25\n")
    (folders.run / SUMMARY).write_text("study,cell,method\n")
    folders.record()
    folders.reference = shutil.copytree(folders.run, tmp_path / "other")
    assert folders.faults() == [] and "tables/studies/mine.csv: 1 rows" in folders.out
    table.write_text("study,cell,time,m_sd\nmine,a,1.0,0.2500000000001\n")
    folders.record()
    assert folders.faults() == ["mine, a, 1.0: m_sd is '0.2500000000001', not '0.25'"]
    table.unlink()
    folders.record()
    assert folders.faults() == ["this run did not make it"]


@pytest.mark.parametrize(("solved", "faults"), [("0.2500000000001,-1e-17", 0), ("0.2501,0.0", 1)])
def test_solved_shares_may_differ_by_rounding(folders, tmp_path, solved, faults):
    (table := folders.run / "tables/studies/mine.csv").parent.mkdir()
    start = "study,cell,time,exact_m_sd,pooled_exact_hypocrites_mean\nmine,a,1.0,"
    table.write_text(start + "0.25,0.0")
    folders.record()
    folders.reference = shutil.copytree(folders.run, tmp_path / "other")
    table.write_text(start + solved)
    folders.record()
    assert len(folders.faults()) == faults


@pytest.mark.parametrize(("spread", "faults"), [("1e-17", 0), ("1e-8", 1)])
def test_so_may_pooled_shares_near_zero(folders, spread, faults):
    start = "study,cell,time,pooled_m_sd\npaper.n6,ring-a,0.0,"
    folders.published(N6).write_text(start + "0.0")
    (folders.run / N6).write_text(start + spread)
    folders.record()
    assert len(folders.faults()) == faults


@pytest.mark.parametrize(
    ("file", "content", "cause"),
    [
        ("run/provenance.json", None, "no such file"),
        ("run/networks/provenance.json", None, "no such file"),
        ("run/provenance.json", "{", "not the record"),
        ("run/provenance.json", "[]", "not the record"),
        ("run/provenance.json", '{"sha256": {}}', "not the record"),
        ("reference/summary.csv", None, "no such file"),
        ("reference/summary.csv", "", "no column 'study'"),
        ("reference/summary.csv", "study,cell\n", "no rows"),
        ("reference/summary.csv", "study,cell\na,b\na", "line 3: 1 fields"),
        ("reference/summary.csv", "study,cell\na,b\na,b\n", "line 3: a second row for a, b"),
        ("run/tables/claims.csv", "claim,model\na,b\n", "no column 'verdict'"),
    ],
)
def test_bad_input_gets_one_message(folders, tmp_path, file, content, cause):
    (tmp_path / file).unlink()
    if content is not None:
        (tmp_path / file).write_text(content)
    assert (folders.verify(), folders.out) == (1, "")
    [message] = folders.err.splitlines()
    assert message.startswith(f"error: {tmp_path / file}")
    assert cause in message


@pytest.mark.parametrize(
    ("table", "old", "new", "note"),
    [
        (SIZES, "mean\nbvm-a,0.5,6.25", "mean,more\nbvm-a,0.5,6.25,1", "column more: extra"),
        (CLAIMS, "Red wins, mostly", "Red wins", "bvm, Red wins: extra"),
        (CLAIMS, "leading order,0.5", "next order,0.4", "column verdict: reworded or corrected"),
        (NETWORKS, "41.5\n", "41.5\nfigure2,b,ancestry,5,1\n", "figure2, b, ancestry: extra"),
    ],
)
def test_what_a_later_release_added_or_reworded_is_a_note(folders, table, old, new, note):
    folders.regenerate(table, old, new)
    assert folders.faults()
    folders.release = "1.10.0"
    folders.record()
    assert folders.faults() == [] and f"note: {note}" in folders.out
    folders.run, folders.reference = folders.reference, folders.run
    assert folders.faults() == []


@pytest.mark.parametrize(
    ("table", "old", "new"),
    [
        (SUMMARY, "20.5", "20.6"),
        (SUMMARY, "first,cvm-b", "paper.bvm,cvm-b"),
        (SIZES, "exact_mean", "other"),
        (CLAIMS, "within noise", "fails"),
        (CLAIMS, "within noise", "not checked"),
    ],
)
def test_a_later_release_may_change_or_lose_no_result(folders, table, old, new):
    folders.release = "1.10.0"
    folders.regenerate(table, old, new)
    assert len(folders.faults()) == 1


def test_two_runs_can_be_compared_and_both_are_held_to_their_checksums(folders, tmp_path):
    folders.reference = shutil.copytree(folders.run, tmp_path / "other")
    assert folders.faults() == []
    (folders.reference / "figure.png").write_bytes(b"retouched")
    folders.regenerate(SUMMARY, "20.5", "20.6")
    assert [fault.partition(":")[0] for fault in folders.faults()] == ["figure.png", "first, cvm-b"]


@pytest.mark.parametrize("release", [1, 2, 3, 4])
def test_the_published_reference_verifies_against_an_earlier_releases(release):
    earlier = ROOT / f"tests/stored/release-{release}-reference"
    assert main(["verify", str(ROOT / "results/reference"), str(earlier)]) == 0


@pytest.mark.parametrize(("row", "faults"), [("7.5,0.0", 0), ("7.5,0.25", 1)])
def test_only_a_meeting_time_that_became_exact_is_a_correction(folders, row, faults):
    header = "study,cell,method,theory_t_meet,theory_t_meet_se\nring,a,forward,"
    folders.published(NETWORKS).write_text(header + "7.25,0.5\n")
    (folders.reference / "release.json").write_text('{"concealed_voter": "1.1.0"}')
    (folders.run / NETWORKS).write_text(header + row)
    folders.release = "1.2.0"
    folders.record()
    assert len(folders.faults()) == faults


@pytest.mark.parametrize(
    ("table", "header", "old", "new", "is_correction"),
    [
        (NETWORKS, "method,theory_allowance,theory_caution", "a,1.5,", "a,2.5,Mind", True),
        (SUMMARY, "theory_allowance", "1.5", "2.5", False),
        (SUMMARY, "runs,p_red,p_red_se", "100,0.96,0.01", "100,0.96,0.02", True),
        (SUMMARY, "runs,p_red,p_red_se", "100,0.95,0.01", "100,0.95,0.02", False),
        (NETWORKS, "method,mean_se", "ancestry,0.0", "ancestry,0.5", True),
        (NETWORKS, "method,mean_se", "ancestry,0.1", "ancestry,0.5", False),
        (N6, "time,m_sd_se,pooled_m_mean_se", "inf,0.0,0.1", "inf,0.1,0.2", True),
        (N6, "time,m_sd", "inf,0.1", "inf,0.2", False),
    ],
)
def test_release_1_4_corrects_errors_but_no_values(folders, table, header, old, new, is_correction):
    folders.published(table).write_text(f"study,cell,{header}\na,b,{old}")
    (folders.run / table).write_text(f"study,cell,{header},settings\na,b,{new},{{}}")
    (folders.reference / "release.json").write_text('{"concealed_voter": "1.3.0"}')
    folders.release = "1.4.0"
    folders.record()
    assert len(folders.faults()) == (not is_correction)
    assert "note: column settings: extra" in folders.out


@pytest.mark.parametrize(("allowance", "faults"), [("101.0", 0), ("110.0", 1)])
def test_the_last_digit_of_a_networks_allowance_may_differ(folders, allowance, faults):
    header = "study,cell,method,theory_allowance\nring,a,forward,"
    folders.published(NETWORKS).write_text(header + "100.0\n")
    (folders.run / NETWORKS).write_text(header + allowance)
    folders.record()
    assert len(folders.faults()) == faults


def test_a_projects_folder_gets_a_hint_at_its_results(folders, tmp_path):
    (tmp_path / "own/results").mkdir(parents=True)
    folders.run = tmp_path / "own"
    assert folders.verify() == 1 and f"did you mean {folders.run / 'results'}?" in folders.err


def test_a_run_on_networks_alone_may_have_an_emptied_folder_of_tables(folders):
    for path in (folders.run / "provenance.json", *folders.run.glob("tables/*.csv")):
        path.unlink()
    folders.reference = folders.run
    assert folders.faults() == []
