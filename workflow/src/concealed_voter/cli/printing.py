"""How the command `exact` shows its statistics."""

import json
from argparse import Namespace
from typing import Any

from concealed_voter.model.description import describe
from concealed_voter.support.results import report

__all__ = ["describe", "show"]


def show(flags: Namespace, heading: str, values: dict[str, Any], footnote: str) -> None:
    print(json.dumps(values) if flags.json else report(heading, values, footnote, digits=10))
