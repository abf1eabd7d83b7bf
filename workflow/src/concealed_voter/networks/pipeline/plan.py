"""The plan of the target `networks`. No graph is read until a rule asks for a network file."""

import sys
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from concealed_voter.errors import InputError
from concealed_voter.networks.pipeline.batches import NetworkBatches
from concealed_voter.pipeline.forecast import counted
from concealed_voter.pipeline.plan import FORMATS
from concealed_voter.pipeline.specs import spec_file
from concealed_voter.sources import stage_digest
from concealed_voter.study.batches import batch_path
from concealed_voter.study.config import as_json
from concealed_voter.study.cost import duration_text
from concealed_voter.study.limits import check_batches
from concealed_voter.study.schema import Settings

if TYPE_CHECKING:
    from concealed_voter.networks.study.cells import NetworkStudy

Wildcards = Any
Inputs = dict[str, Any]

ROOT = "results/networks"
# Each built-in figure, and its key in the config, which also names its study.
NETWORK_FIGURES = {
    "figN1_topologies": "figure1",
    "figN2_slowdown": "figure2",
    "figN3_rate_spread": "figure3",
    "figN4_large_populations": "figure4",
}


class NetworkPlan:
    def __init__(self, config: Settings, *, announce: bool) -> None:
        self.config, self.announce = config, announce

    @cached_property
    def _planned(self) -> tuple[dict[str, "NetworkStudy"], NetworkBatches]:
        try:
            studies = _load_studies(self.config)
            needs = (each for study in studies for each in study.needs().items())
            batches = NetworkBatches(self.config, needs)
            _check_batches(studies, batches)
        except InputError as error:
            sys.exit(f"error: {error}")  # Snakemake would add a traceback to any other exception
        if self.announce:
            print(*_forecast(studies, batches), sep="\n", file=sys.stderr)
        return {study.slug: study for study in studies}, batches

    @property
    def studies(self) -> dict[str, "NetworkStudy"]:
        return self._planned[0]

    @property
    def batches(self) -> NetworkBatches:
        return self._planned[1]

    # What follows is called by the rules.

    def outputs(self, _: Wildcards = None) -> list[str]:
        """What the target makes, apart from the record of it all."""
        builtin = {key: figure for figure, key in NETWORK_FIGURES.items()}
        outputs = [f"{ROOT}/tables/summary.csv"]
        for slug in self.studies:
            figure = f"{ROOT}/figures/{builtin.get(slug, f'study_{slug}')}"
            outputs += [f"{figure}.{suffix}" for suffix in FORMATS]
            outputs += [_table(slug), f"{ROOT}/raw/{slug}.npz"]
        return outputs

    def batch_spec(self, wildcards: Wildcards) -> str:
        return self.batches.spec(wildcards)

    def batch_minutes(self, wildcards: Wildcards, attempt: int) -> int:
        return self.batches.minutes(wildcards, attempt)

    def batch_megabytes(self, wildcards: Wildcards, attempt: int) -> int:
        return self.batches.megabytes(wildcards, attempt)

    def batch_priority(self, wildcards: Wildcards) -> int:
        """Long jobs go first, so that no core waits for one at the end."""
        return round(self.batches.seconds(*self.batches.batch(wildcards)))

    def summarise_study(self, wildcards: Wildcards) -> Inputs:
        study, batches = self._study(wildcards.study), self.batches
        needs = [
            (each.to_record(), runs, batches.folder(each), batches.spans(each, runs))
            for each, runs in study.needs().items()
        ]
        rows = [
            {"cell": each.cell, "method": each.method, "network": row.network, "label": row.label}
            | {"meeting": row.meeting.cell if row.meeting else ""}
            for each, row in study.rows.items()
        ]
        spec = spec_file(
            "summarise_network_study",
            "network_tables",
            study=study.name,
            needs=needs,
            rows=rows,
            seed=self.config["seed"],
            kernel=stage_digest("networks"),
        )
        files = [batch_path(folder, span) for *_, folder, spans in needs for span in spans]
        return {"spec": spec, "batches": files}

    def join_summaries(self, _: Wildcards) -> Inputs:
        parts = [_table(slug) for slug in self.studies]
        return {"spec": spec_file("join_summaries", "network_tables", parts=parts), "parts": parts}

    def draw_figure(self, figure: str, _: Wildcards) -> Inputs:
        return _drawing(figure, self._study(NETWORK_FIGURES[figure]).slug)

    def draw_study(self, wildcards: Wildcards) -> Inputs:
        return _drawing("study", wildcards.study, title=self._study(wildcards.study).title)

    def record_provenance(self, _: Wildcards) -> Inputs:
        from concealed_voter.pipeline.provenance import checksum

        studies, results = self.studies.values(), self.outputs()
        files = sorted({file for study in studies for file in study.files})
        spec = spec_file(
            "record_network_provenance",
            "all",
            results=results,
            config=as_json(self.config),
            inputs={file: checksum(Path(file)) for file in files},
            notes={study.name: list(study.notes) for study in studies},
        )
        return {"spec": spec, "results": results}

    def _study(self, slug: str) -> "NetworkStudy":
        if slug not in self.studies:
            sys.exit(f"error: the config has no network study '{slug}'")
        return self.studies[slug]


def _table(slug: str) -> str:
    return f"{ROOT}/tables/studies/{slug}.csv"


def _drawing(figure: str, slug: str, **settings: str) -> Inputs:
    table = _table(slug)
    spec = spec_file(
        "draw_network_figure", "network_figures", figure=figure, table=table, **settings
    )
    return {"spec": spec, "table": table}


def _load_studies(config: Settings) -> list["NetworkStudy"]:
    from concealed_voter.networks.study.builtin import builtin_studies
    from concealed_voter.networks.study.cells import own_study

    own = [own_study(config, *each) for each in config["networks"]["studies"].items()]
    if not (own or config["paper"]):
        raise InputError(f"{config.place('paper')}: false, and there are no network studies to run")
    return (builtin_studies(config) if config["paper"] else []) + own


def _check_batches(studies: list["NetworkStudy"], batches: NetworkBatches) -> None:
    count = 0
    for study in studies:
        count += sum(-(-runs // batches.size(each)) for each, runs in study.needs().items())
        check_batches(study.settings.place(), count)


def _forecast(studies: list["NetworkStudy"], batches: NetworkBatches) -> Iterator[str]:
    for study in studies:
        if study.files or study.name not in NETWORK_FIGURES.values():
            yield from (f"Network study {study.name!r}: {note}." for note in study.notes)
        if study.skipped:
            yield f"Network study {study.name!r}: impossible starts skipped: {study.skipped:,}."
    cells = len({each for study in studies for each in study.rows})
    size = f"Networks: {counted(cells, 'cell')}."
    jobs = [
        batches.seconds(each, stop - first)
        for each, runs in batches.most_runs.items()
        for first, stop in batches.unfinished(each, runs)
    ]
    work = f"{counted(len(jobs), 'simulation job')}, about {duration_text(sum(jobs))}"
    yield f"{size} To do: {work} of CPU time." if jobs else f"{size} All are simulated."
