"""Every combination of a request's lists, and the cell that each comes to."""

import math
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from concealed_voter.model.cell import ImpossibleStartError
from concealed_voter.study.options import CELL, POPULATION
from concealed_voter.study.requests import Request
from concealed_voter.support.errors import InputError
from concealed_voter.support.limits import check_cell_count

# The options that make one cell differ from another on the same graph.
PARAMETERS = [*CELL, *POPULATION]


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


class Grid:
    """Every combination of the parameters in `layers`, such as a study and one of its rows.

    A later layer overrides an earlier one, and `fixed` overrides them all.
    """

    def __init__(self, *layers: Request, **fixed: Any) -> None:
        self.layers = layers
        given = {k: v for layer in (*layers, fixed) for k, v in layer.items() if v is not None}
        self.values = {key: as_list(given[key]) for key in PARAMETERS if key in given}
        self.size = math.prod(map(len, self.values.values()))
        self.skipped = 0

    def cells(
        self, make: Callable[..., Any], *, may_skip: bool = False
    ) -> Iterator[tuple[dict[str, Any], Any]]:
        """Yield each combination of values, with the cell that `make` builds from it.

        With `may_skip`, an impossible start among several is counted in `skipped` and left out.
        """
        check_cell_count(self.size, self.layers[-1].place)
        # A user who gave a single start meant that very one, so it is never skipped.
        starts = (self.values.get(key, ()) for key in ("external", "internal", "both"))
        may_skip = may_skip and max(map(len, starts)) > 1
        for values in product(*self.values.values()):
            chosen = dict(zip(self.values, values, strict=True))
            try:
                cell = make(**chosen)
            except InputError as error:
                if not (may_skip and isinstance(error, ImpossibleStartError)):
                    raise self._with_place(error) from None
                self.skipped += 1
            else:
                yield chosen, cell

    def _with_place(self, error: InputError) -> InputError:
        """Return the error, with the place at which its parameter was typed in front."""
        key, _, cause = str(error).partition(": ")
        last = self.layers[-1]
        if key not in (*PARAMETERS, "network"):  # then the message begins with the table's name
            key, cause = "agent_table", str(error)
        layer = next((each for each in reversed(self.layers) if each.get(key) is not None), last)
        inherited = layer is not last and isinstance(error, ImpossibleStartError)
        return InputError(f"{last.place() if inherited else layer.place(key)}: {cause}")
