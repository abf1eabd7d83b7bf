"""`theory`. It is imported with the package, so it loads nothing heavy until it is called."""

from concealed_voter.model.cell import Cell
from concealed_voter.theory import formulas
from concealed_voter.theory.next_order import mean_next_order


class Theory(formulas.Theory):
    """The paper's `p_red`, `mean`, `sd` and `tau`, and our `mean_next_order`."""

    __slots__ = ("_cell",)  # no field, so `vars` and `asdict` give numbers only
    _cell: Cell

    @property
    def mean_next_order(self) -> float | None:
        """The mean with its terms of order ln N and 1, or None where they do not apply."""
        return mean_next_order(self._cell)


def theory(cell: Cell) -> Theory:
    result = Theory(**vars(formulas.theory(cell)))
    result._cell = cell
    return result
