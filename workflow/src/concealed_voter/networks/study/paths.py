"""A file that a config names is looked for beside that config."""

import os
from pathlib import Path

from concealed_voter.networks.recipes import is_recipe
from concealed_voter.study.schema import Layers, Settings


def anchor_paths(networks: Settings, layers: Layers) -> None:
    """Rewrite the section's paths so that they hold from the working directory."""

    def anchor(settings: Settings, *keys: str) -> None:
        source, given = layers.source("networks", *keys), settings[keys[-1]]
        folder = Path(source.name if source else "").parent
        if isinstance(given, list):
            settings[keys[-1]] = [_beside(folder, text) for text in given]
        elif given:
            settings[keys[-1]] = _beside(folder, given)

    anchor(networks, "topologies")
    anchor(networks["figure3"], "figure3", "network")
    for name, study in networks["studies"].items():
        anchor(study, "studies", name, "network")
        anchor(study, "studies", name, "agent_table")


def _beside(folder: Path, text: str) -> str:
    path = str(folder / os.path.expanduser(text))  # noqa: PTH111 (Path.expanduser can raise)
    return text if names_recipe(path, text) else path


def names_recipe(path: str, text: str | None = None) -> bool:
    """A file wins over a recipe of the same name."""
    return is_recipe(text or path) and not os.path.exists(path)  # noqa: PTH110 (as above)
