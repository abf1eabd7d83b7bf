"""Plans and tables without Snakemake, by the pipeline's own functions."""

from functools import cache

from concealed_voter.pipeline.planning.plan import Plan
from concealed_voter.pipeline.planning.settings import SettingsFiles
from concealed_voter.pipeline.planning.work import Work
from concealed_voter.simulation.methods import run_batch
from concealed_voter.support.records import Record, write_records
from concealed_voter.tables.csv_file import read_table, write_table
from concealed_voter.tables.summary import summarise


def make_plan(config, *, on_cluster=False):
    plan = Plan(config, cache(lambda: Work(config, SettingsFiles(str), on_cluster=on_cluster)))
    plan.check()
    return plan


def as_stored(rows, folder):
    """The rows as a figure or a claim gets them."""
    write_table(folder / "table.csv", rows)
    return read_table(folder / "table.csv")


def rows_of(study, *, seed=1, solved=None, simulated_as=lambda cell: cell):
    needs = study.needs()

    def runs_of(series):
        cell = simulated_as(series.build())
        return run_batch(cell, series.method, seed=seed, first=0, stop=needs[series])

    return summarise(study, runs_of, solved or {}, seed=seed)


def raw_file_of(study, folder, seed=1):
    """The study's raw result, as `gather_runs` would leave it."""
    batches = (
        (series, {"seed": seed, "first": 0, "stop": n}) for series, n in study.needs().items()
    )
    records = (Record(each.name, each.about(**batch), each.run(**batch)) for each, batch in batches)
    write_records(folder / "raw.npz", records)
    return str(folder / "raw.npz")


def summary_of(study, folder, **how):
    return as_stored(rows_of(study, **how), folder)
