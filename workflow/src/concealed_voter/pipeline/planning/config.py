"""The whole config: the keys of users' studies and of the paper's figures, and how it is read."""

import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from concealed_voter.inputs.yaml_file import Document, load_yaml, parse_yaml
from concealed_voter.paper.contents import MAIN, ON_NETWORKS, SUPPLEMENT, keys_of
from concealed_voter.study.keys import (
    NETWORK_STUDY,
    STUDY,
    include_table,
    parse_matplotlib,
    parse_width,
    read_style_file,
)
from concealed_voter.study.options import SIMULATION, parse_positive
from concealed_voter.study.requests import Option, Request
from concealed_voter.study.schema import Entry, Layers, Many, Section
from concealed_voter.support.errors import located
from concealed_voter.support.number import parse_count, parse_switch
from concealed_voter.support.recipes import names_recipe

_STYLE: dict[str, Entry] = {
    "width": Option(
        "in inches, or as 86 mm; blank for 7, and 3.4 for Figures 1, 2, 4", parse_width
    ),
    "matplotlib": Option("a .mplstyle file, or its settings", parse_matplotlib, compound=True),
}
_NETWORKS: dict[str, Entry] = {
    "studies": Many("your own network studies, by name", NETWORK_STUDY, named=True),
    **keys_of(ON_NETWORKS),
}
CONFIG: dict[str, Entry] = {
    "seed": SIMULATION["seed"],
    "runs": SIMULATION["runs"],
    "paper": Option("false runs your own studies alone", parse_switch, "true"),
    "exact": Option("whether to solve the simulated cells exactly as well", parse_switch, "true"),
    "batch_seconds": Option("split a cell into jobs of about this long", parse_positive, "60"),
    "batch_runs": Option("or of this many runs; neither changes a result", parse_count),
    "studies": Many("your own studies, by name", STUDY, named=True),
    "style": Section("The look of all figures. Changing it only redraws.", **_STYLE),
    **keys_of(MAIN),
    "supplement": Section(
        "What the supplementary figures and the claims need. All ours.", **keys_of(SUPPLEMENT)
    ),
    "networks": Section(
        "The target `networks`. All ours; see `concealed-voter manual networks`.", **_NETWORKS
    ),
}


def load_config(
    files: Sequence[str | Path] = (), assignments: Sequence[str] = (), given: Any = None
) -> Request:
    """Return the defaults, overridden by each file, by `key=value` assignments and by `given`.

    A study's table of cells and a style file are read in, so the result needs neither file.
    """
    documents = [*map(load_yaml, files), *map(_read_assignment, assignments)]
    if given:
        text = json.dumps(given, default=str, ensure_ascii=False)
        documents.append(parse_yaml(text, "the config given to the workflow"))
    layers = Layers(documents)
    config = layers.resolve(CONFIG)

    def resolve_paths(settings: Request, *keys: str) -> None:
        """Make the paths under `keys` relative to the folder of the config that names them."""
        source, named = layers.source(*keys), settings[keys[-1]]
        folder = Path(source.name if source else "").parent
        if isinstance(named, list):
            settings[keys[-1]] = [_beside(folder, text) for text in named]
        elif named:
            settings[keys[-1]] = _beside(folder, named)

    for name, study in config["studies"].items():
        resolve_paths(study, "studies", name, "table")
        include_table(study)
    if isinstance(config["style"]["matplotlib"], str):
        resolve_paths(config["style"], "style", "matplotlib")
        with located(config["style"].place("matplotlib")):
            config["style"]["matplotlib"] = read_style_file(config["style"]["matplotlib"])
    networks = config["networks"]
    resolve_paths(networks, "networks", "topologies")
    for key in ("network", "friends", "agent_table"):
        for name, study in networks["studies"].items():
            resolve_paths(study, "networks", "studies", name, key)
        for name, section in networks.items():
            if isinstance(_NETWORKS[name], Section) and key in section:  # a figure's section
                resolve_paths(section, "networks", name, key)
    return config


def overridden_keys(edited: Path, above: Path) -> list[str]:
    """Return the keys whose values in the config `edited` give way to others in `above`.

    Where a section only spells out the defaults, as most of the shipped config does, its name
    stands for its keys.
    """
    layers = [load_yaml(edited), load_yaml(above)]
    default, own, result = (Layers(layers[:count]).resolve(CONFIG) for count in range(3))

    def differing(typed: Any, default: Any, own: Any, result: Any, path: str) -> Iterator[str]:
        """Yield the keys, at or below `path`, whose `own` value is not the one in the `result`."""
        if not isinstance(own, dict):
            if own != result:
                yield path
        elif isinstance(typed, dict) and own == default and "." not in path:
            if any(differing(typed, None, own, result, path)):
                yield path
        elif isinstance(typed, dict):
            for key in (key for key in own if typed.get(key) is not None):
                below = typed[key], (default or {}).get(key), own[key], result.get(key)
                yield from differing(*below, f"{path}.{key}")

    # A top-level key, such as `runs`, decides the folder's studies even where it is not typed.
    typed = layers[0].data or {}
    return [
        name
        for key in own
        for name in differing(typed.get(key), default[key], own[key], result[key], key)
    ]


def _beside(folder: Path, text: str) -> str:
    """Return the path of the file `text` in `folder`, or `text` itself if it is a recipe."""
    path = str(folder / os.path.expanduser(text))  # noqa: PTH111 (Path.expanduser can raise)
    return text if names_recipe(path, text) else path


def _read_assignment(text: str) -> Document:
    key, _, value = text.partition("=")
    return parse_yaml(f"{key}: {value}", "--config")
