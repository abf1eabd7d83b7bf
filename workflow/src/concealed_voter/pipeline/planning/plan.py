"""The plan of a run: its studies, and the files that each target and rule asks for.

It comes in four parts. Each is planned when a rule first asks for one of its files, so no graph
is read, and no cell simulated, for a target that does not need its part.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from concealed_voter.model.cell import Cell
from concealed_voter.paper import NETWORK_FIGURES, PAPER_FIGURES
from concealed_voter.paper.contents import NETWORK_STUDIES, Paper, network_studies, paper_cells
from concealed_voter.paper.shared.cells import Trace
from concealed_voter.pipeline import layout
from concealed_voter.pipeline.layout import NETWORKS, RESULTS, figure_paths, raw_path, table_path
from concealed_voter.pipeline.planning.work import Task, Work, batch_size, solves_of
from concealed_voter.study.cells import own_studies
from concealed_voter.study.requests import Request
from concealed_voter.study.series import Series
from concealed_voter.study.study import PAPER_PREFIX, Study
from concealed_voter.support.errors import InputError, exit_on_error
from concealed_voter.support.limits import check_batches, check_events

Wildcards = Any


class Part(NamedTuple):
    """A group of studies that is planned together: ours or the user's, on networks or not."""

    title: str
    results: str  # its folder
    is_own: bool  # the user's


PAPER = Part("The paper", RESULTS, is_own=False)
OWN = Part("Your studies", RESULTS, is_own=True)
ON_NETWORKS = Part("Networks", NETWORKS, is_own=False)
OWN_NETWORKS = Part("Your network studies", NETWORKS, is_own=True)


class Needed(NamedTuple):
    studies: dict[str, Study]  # by name
    solved: set[Cell]


class Plan:
    """The studies of a config, and the files that each rule needs for them.

    `work` is a function, because Snakemake says only later where the jobs will run.

    Cheap cells of all studies in a part may share a job, but only if a target, such as `all`, has
    asked for the whole part. Else each study gets jobs of its own, so that asking for one figure
    simulates nothing for the others.
    """

    def __init__(self, config: Request, work: Callable[[], Work]) -> None:
        self.config, self.work = config, work
        self.needed: dict[Part, Needed] = defaultdict(lambda: Needed({}, set()))
        self._studies: dict[Part, dict[str, Study]] = {}
        self._solves: dict[Part, dict[str, Task]] = {}
        self._wanted_whole: set[Part] = set()  # a target has asked for all of their files
        self._prepared: set[Part] = set()  # all of their batches and solves are planned

    @cached_property
    def paper(self) -> Paper:
        return paper_cells(self.config)

    def parts(self, results: str) -> list[Part]:
        """Return the parts that the config switches on, of those whose folder is `results`."""
        paper, own = (PAPER, OWN) if results == RESULTS else (ON_NETWORKS, OWN_NETWORKS)
        is_on = {paper: self.config["paper"], own: bool(self._section(own))}
        return [part for part in is_on if is_on[part]]

    def check(self) -> None:
        """Refuse a bad config at once, as far as that can be done without reading a graph."""
        for part in self.parts(RESULTS):
            self.load(part)
        for trace in self.paper.traces.values():
            if self.config["paper"]:
                _check_trace(trace)

    @exit_on_error()
    def trace(self, table: str) -> Trace:
        _check_trace(self.paper.traces[table])
        return self.paper.traces[table]

    def load(self, part: Part) -> dict[str, Study]:
        """Return a part's studies by their slugs. The first call builds and checks them."""
        if part not in self._studies:
            if part is OWN_NETWORKS and (taken := self._section(part).keys() & NETWORK_STUDIES):
                place = self._section(part)[min(taken)].place()
                raise InputError(f"{place}: this name is taken by a built-in study")
            if part.is_own:
                studies = own_studies(self.config, self._section(part))
            elif part is PAPER:
                studies = self.paper.studies
            else:
                studies = network_studies(self.config)
            self._check_limits(studies)
            self._studies[part] = {study.slug: study for study in studies}
        return self._studies[part]

    @exit_on_error()
    def studies(self, *parts: Part) -> list[Study]:
        return [study for part in parts for study in self.load(part).values()]

    @exit_on_error()
    def study(self, wildcards: Wildcards) -> Study:
        if study := self.load(_part_of(wildcards)).get(wildcards.study):
            return study
        kind = "network study" if wildcards.results == NETWORKS else "study"
        raise InputError(f"the config has no {kind} '{wildcards.study}'")

    def solved(self, part: Part) -> list[Cell]:
        cells = [cell for study in self.studies(part) for cell in study.solved]
        return cells + self.paper.solved if part is PAPER else cells

    def solves(self, part: Part) -> dict[str, Task]:
        """Return the solver's task for each system, or cell without its start, of the part."""
        if part not in self._solves:
            # One solve serves a system in the paper and in the user's studies alike.
            systems = {cell.system for cell in self.solved(part)}
            cells = (cell for each in {part, *self.parts(RESULTS)} for cell in self.solved(each))
            self._solves[part] = solves_of(cell for cell in cells if cell.system in systems)
        return self._solves[part]

    def prepare(self, part: Part) -> Work:
        if part not in self._prepared:
            self._plan_work(part, self.studies(part), self.solved(part))
            self._prepared.add(part)
        return self.work()

    # The inputs of rules.

    def batch_files(self, wildcards: Wildcards) -> list[str]:
        study = self.study(wildcards)
        return self._work_for(_part_of(wildcards), [study], []).batch_files(study.needs())

    def exact_files(self, wildcards: Wildcards) -> list[str]:
        return self._exact_files(_part_of(wildcards), self.study(wildcards).solved)

    def finite_size_files(self, _: Wildcards) -> list[str]:
        return self._exact_files(PAPER, self.paper.solved)

    def study_tables(self, results: str, _: Wildcards = None) -> list[str]:
        """Return the tables that a folder's summary joins: those about the consensus time."""
        studies = [each for each in self.studies(*self._needed_parts(results)) if not each.times]
        return [table_path(results, f"studies/{study.slug}") for study in studies]

    def results_in(self, results: str, _: Wildcards = None) -> list[str]:
        """Return the files that a folder's provenance records, besides those of its own job."""
        if results == NETWORKS:
            return [table_path(results, "summary"), *self._files_of(*self._needed_parts(results))]
        return [*self.shown_results(), layout.PAGE, layout.latex_path(RESULTS)]

    def shown_results(self, _: Wildcards = None) -> list[str]:
        """Return the files of the default target, apart from those that present or record them."""
        self._refuse_if_empty()
        files = [table_path(RESULTS, "summary")] if self.parts(RESULTS) else []
        files += self._files_of(*self.parts(RESULTS), OWN_NETWORKS)
        return [*files, table_path(NETWORKS, "summary")] if self._only_own_networks else files

    def own_results(self, _: Wildcards = None) -> list[str]:
        self._refuse_if_empty()
        return self._files_of(OWN, OWN_NETWORKS)

    def records(self, _: Wildcards = None) -> list[str]:
        folders = self.recorded_folders()
        provenances = [f"{results}/provenance.json" for results in folders]
        return [*provenances, *map(layout.datapackage_path, folders)]

    def recorded_folders(self) -> list[str]:
        """Return the folders for which the default target makes a summary and a provenance."""
        is_made = {RESULTS: bool(self.parts(RESULTS)), NETWORKS: self._only_own_networks}
        return [results for results in is_made if is_made[results]]

    @property
    def _only_own_networks(self) -> bool:
        """Whether the user's are the only studies on networks, and so join the default target."""
        return self.parts(NETWORKS) == [OWN_NETWORKS]

    @exit_on_error()
    def _refuse_if_empty(self) -> None:
        if not (self.parts(RESULTS) or self.parts(NETWORKS)):
            raise InputError(
                f"{self.config.place('paper')}: false, and there are no studies to run; "
                "for one figure of the paper, give its path as the target"
            )

    @exit_on_error()
    def _needed_parts(self, results: str) -> list[Part]:
        if parts := self.parts(results):
            return parts
        kind = "network studies" if results == NETWORKS else "studies on the complete graph"
        raise InputError(f"{self.config.place('paper')}: false, and there are no {kind} to run")

    def _files_of(self, *parts: Part) -> list[str]:
        """Return the figures, tables and raw runs of the parts, and note that all are wanted."""
        self._wanted_whole.update(parts)
        files = []
        for part in parts:
            results, slugs = part.results, [study.slug for study in self.studies(part)]
            figures = [f"study_{slug}" for slug in slugs]
            tables = [f"studies/{slug}" for slug in slugs]
            if not part.is_own:
                figures = list(PAPER_FIGURES if part is PAPER else NETWORK_FIGURES)
            if part is PAPER:  # its studies with times have tables of their own kind
                tables = [f"studies/{each.slug}" for each in self.studies(part) if not each.times]
                tables += dict.fromkeys([*layout.PAPER_TABLES, *self.paper.traces])
                files.append(f"{results}/claims.md")
            files += [path for figure in figures for path in figure_paths(results, figure)]
            files += [table_path(results, table) for table in tables]
            files += [raw_path(results, slug) for slug in slugs]
        return files

    def _exact_files(self, part: Part, cells: list[Cell]) -> list[str]:
        return self._work_for(part, [], cells).exact_files(self._solves_for(part, cells))

    def _work_for(self, part: Part, studies: list[Study], solved: list[Cell]) -> Work:
        if part in self._wanted_whole:
            return self.prepare(part)
        return self._plan_work(part, studies, solved)

    def _solves_for(self, part: Part, cells: list[Cell]) -> list[Task]:
        """Return the solver's tasks for these cells, each once. Too large a cell has none."""
        solves, systems = self.solves(part), dict.fromkeys(cell.system for cell in cells)
        return [solves[system] for system in systems if system in solves]

    @exit_on_error()
    def _plan_work(self, part: Part, studies: list[Study], solved: list[Cell]) -> Work:
        runs_needed: dict[Series, set[int]] = {}
        for study in studies:
            self.needed[part].studies[study.name] = study
            for series, runs in study.needs().items():
                runs_needed.setdefault(series, set()).add(runs)
        self.needed[part].solved.update(solved)
        self.work().plan_batches(runs_needed)
        self.work().plan_solves(self._solves_for(part, solved))
        return self.work()

    def _section(self, part: Part) -> dict[str, Request]:
        return (self.config if part.results == RESULTS else self.config["networks"])["studies"]

    def _check_limits(self, studies: list[Study]) -> None:
        events, batches = 0.0, 0
        for study in studies:
            needs = study.needs().items()
            events += sum(runs * series.cost.events for series, runs in needs)
            check_events(study.place, events)
            batches += sum(-(-runs // batch_size(series, self.config)) for series, runs in needs)
            check_batches(study.place, batches)


def _check_trace(trace: Trace) -> None:
    # A trace's events take far longer than the kernel's, so its limit is one of time.
    check_events(f"{trace.place} (as a single job)", trace.seconds * 1e12)


def _part_of(wildcards: Wildcards) -> Part:
    if wildcards.results == NETWORKS:
        return ON_NETWORKS if wildcards.study in NETWORK_STUDIES else OWN_NETWORKS
    return PAPER if wildcards.study.startswith(PAPER_PREFIX) else OWN
