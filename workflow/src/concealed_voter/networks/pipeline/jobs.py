"""The jobs of the target `networks`. As in the paper's jobs, each imports only what it uses."""

import json
from pathlib import Path
from typing import Any

from concealed_voter.files import write_text
from concealed_voter.pipeline.jobs import Json, job
from concealed_voter.sources import stage_digest


@job
def simulate_network_batch(output: str, *, cell: Json, seed: int, first: int, stop: int) -> None:
    from concealed_voter.networks.ancestry import run_ancestry, run_meetings
    from concealed_voter.networks.forward import run_forward
    from concealed_voter.networks.study.series import about_series, load_cell
    from concealed_voter.store import Record, write_records

    run: Any = {"forward": run_forward, "ancestry": run_ancestry, "meeting": run_meetings}
    runs = run[cell["method"]](load_cell(cell["name"]), seed=seed, first=first, stop=stop)
    arrays = {"t_meet": runs} if cell["method"] == "meeting" else vars(runs)
    about = about_series(cell, seed, first, stop) | {"kernel": stage_digest("networks")}
    write_records(output, [Record(f"{cell['name']}-{cell['method']}", about, arrays)])


@job
def summarise_network_study(
    raw: str, table: str, *, study: str, needs: list[Any], rows: list[Json], seed: int, kernel: str
) -> None:
    from concealed_voter.networks.pipeline.summary import gather, summarise
    from concealed_voter.store import write_records
    from concealed_voter.tables.csv_file import write_table

    write_records(raw, (gather(*need, seed=seed, kernel=kernel) for need in needs))
    write_table(table, summarise(raw, rows, study=study, seed=seed))


@job
def draw_network_figure(*outputs: str, figure: str, table: str, **settings: str) -> None:
    from concealed_voter.figures.style import house_style, save
    from concealed_voter.networks.figures.catalogue import DRAW
    from concealed_voter.tables.csv_file import read_table

    with house_style():
        save(DRAW[figure](read_table(table), **settings), outputs)


@job
def record_network_provenance(
    output: str, *, results: list[str], config: Json, **more: Json
) -> None:
    from concealed_voter.pipeline.provenance import provenance, retire_others

    retire_others(Path(output).parent, results)
    write_text(output, json.dumps(provenance(config, results) | more, indent=1) + "\n")
