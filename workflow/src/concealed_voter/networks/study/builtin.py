"""The cells behind Figures N1 to N4. All use the ancestry method."""

from fractions import Fraction
from typing import Any

from concealed_voter.errors import InputError
from concealed_voter.networks.study.cells import NetworkStudy
from concealed_voter.study.cells import parameters
from concealed_voter.study.schema import Settings

HALF = Fraction(1, 2)


def builtin_studies(config: Settings) -> list[NetworkStudy]:
    networks = config["networks"]
    studies = []
    for key, fill in _FILLERS.items():
        studies.append(NetworkStudy(key, key, networks[key], config["seed"]))
        fill(studies[-1], networks[key], networks)
    return studies


def _grid(rates: Settings, red: Fraction = HALF, /, **others: Any) -> dict[str, list[Any]]:
    # With equal layers and equal rates, the BVM and the CVM start from the same m.
    return parameters(rates, external=red, internal=red, both=red, **others)


def _topologies(study: NetworkStudy, own: Settings, networks: Settings) -> None:
    if not any(0 < red < 1 for red in own["red"]):
        raise InputError(f"{own.place('red')}: every start is a consensus already")
    for red in own["red"]:
        place = networks.place("topologies")
        study.add(networks["topologies"], place, _grid(own, red), runs=own["runs"])


def _slowdown(study: NetworkStudy, own: Settings, networks: Settings) -> None:
    for rates in own["rate_sets"]:
        grid = _grid(rates, model=["bvm", "cvm"])
        study.add(networks["topologies"], networks.place("topologies"), grid, runs=own["runs"])


def _spread(study: NetworkStudy, own: Settings, _: Settings) -> None:
    for rate in "cei":
        drawn = [f"lognormal(mean={own[rate]}, spread={spread})" for spread in own["spread"]]
        grid = _grid(own, model=["bvm", "cvm"], **{rate: [own[rate], *drawn]})
        study.add([own["network"]], own.place("network"), grid, runs=own["runs"])


def _size(study: NetworkStudy, own: Settings, _: Settings) -> None:
    for size in own["sizes"]:
        graphs = [f"complete(agents={agents})" for agents in size["agents"]]
        study.add(graphs, size.place("agents"), _grid(own), runs=size["runs"])


_FILLERS = {"figure1": _topologies, "figure2": _slowdown, "figure3": _spread, "figure4": _size}
