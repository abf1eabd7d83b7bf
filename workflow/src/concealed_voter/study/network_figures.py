"""The cells behind Figures N1 to N4. All use the ancestry method."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from concealed_voter.study.grid import Grid
from concealed_voter.study.network_figure_keys import BUILT_IN
from concealed_voter.study.networks import add_networks
from concealed_voter.study.schema import Settings
from concealed_voter.study.study import Study
from concealed_voter.support.errors import InputError

HALF = Fraction(1, 2)
Add = Callable[..., None]


def built_in_studies(config: Settings) -> list[Study]:
    networks, studies = config["networks"], []
    for key, fill in zip(BUILT_IN, (_topologies, _slowdown, _spread, _size), strict=True):
        studies.append(Study(key, key, networks[key].place()))
        fill(partial(_add, studies[-1], seed=config["seed"]), networks[key], networks)
    return studies


def _add(study: Study, *cells: Any, label: str = "", **settings: Any) -> None:
    """`label` marks the cells that the study did not have yet."""
    known = len(study.rows)
    add_networks(study, *cells, **settings)
    if label:
        for series, row in list(study.rows.items())[known:]:
            study.rows[series] = row._replace(label=label)


def _grid(rates: Settings, red: Fraction = HALF, /, **others: Any) -> Grid:
    # With equal layers and equal rates, the BVM and the CVM start from the same m.
    return Grid(rates, external=red, internal=red, both=red, **others)


def _topologies(add: Add, own: Settings, networks: Settings) -> None:
    if not any(0 < red < 1 for red in own["red"]):
        raise InputError(f"{own.place('red')}: every start is a consensus already")
    for red in own["red"]:
        add(_grid(own, red), networks["topologies"], networks.place("topologies"), runs=own["runs"])


def _slowdown(add: Add, own: Settings, networks: Settings) -> None:
    grids = [_grid(rates, model=["bvm", "cvm"]) for rates in own["rate_sets"]]
    for grid in grids:
        add(grid, networks["topologies"], networks.place("topologies"), runs=own["runs"])
    regular = [f"random_regular(agents={own['agents']}, degree={k})" for k in own["degrees"]]
    for grid in grids:
        add(grid, regular, own.place("degrees"), runs=own["runs"], label="by degree")


def _spread(add: Add, own: Settings, _: Settings) -> None:
    for rate in "cei":
        drawn = [f"lognormal(mean={own[rate]}, spread={spread})" for spread in own["spread"]]
        grid = _grid(own, model=["bvm", "cvm"], **{rate: [own[rate], *drawn]})
        add(grid, [own["network"]], own.place("network"), runs=own["runs"])


def _size(add: Add, own: Settings, _: Settings) -> None:
    for size in own["sizes"]:
        graphs = [f"complete(agents={agents})" for agents in size["agents"]]
        add(_grid(own), graphs, size.place("agents"), runs=size["runs"])
