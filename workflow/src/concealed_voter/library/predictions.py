"""`theory`. It is imported with the package, so it loads nothing heavy until it is called."""

import warnings
from dataclasses import replace
from typing import TYPE_CHECKING, Any, overload

from concealed_voter.model.cell import Cell
from concealed_voter.model.description import describe
from concealed_voter.solver.limits import refusal
from concealed_voter.support.number import Number
from concealed_voter.support.results import report
from concealed_voter.theory import formulas
from concealed_voter.theory.allowance import Limits, limits_on_complete_graph
from concealed_voter.theory.next_order import mean_next_order

if TYPE_CHECKING:
    from concealed_voter.model.network_cell import NetworkCell
    from concealed_voter.theory.meeting import Prediction


class Theory(formulas.Theory):
    """What `theory` gives on the complete graph. The times are the leading order in N.

    Attributes
    ----------
    p_red : float
        The chance that red wins, which is exact at any N.
    mean, sd : float
        The mean and the standard deviation of the consensus time.
    median, q05, q95 : float
        The times by which half, 5 % and 95 % of all runs have ended.
    mean_if_red, mean_if_blue : float or None
        The mean time, given that this colour wins. None if it cannot.
    tau : float
        How many times slower than the basic voter model this one is.
    mean_next_order : float or None
        Our mean with its terms of order ln N and 1. None where N is too small for them.
    allowance : float or None
        How far the true mean may lie from `mean`. None if only one colour can win, though the
        start is no consensus.
    caution : str or None
        If the allowance is None or over half the mean: why, and how to get the true mean.

    Examples
    --------
    >>> minority = cv.theory(cv.make_cell(model="bvm", agents=100, external=0.1))
    >>> round(minority.mean), round(minority.mean_if_red)
    (33, 95)
    """

    def __repr__(self) -> str:
        remarks = [f"(leading order in N, with tau = {self.tau:.6g})"]
        if self._cell:
            if better := self.mean_next_order:
                remarks.append(f"To the next order in N, the mean time is {better:.8g}.")
            remarks += _limits(self._cell).remarks()
        return report(self._cell, vars(self), *remarks)

    @property
    def mean_next_order(self) -> float | None:
        """The mean with its terms of order ln N and 1, or None where they do not apply."""
        return mean_next_order(self._cell)

    @property
    def allowance(self) -> float | None:
        """How far the true mean may lie from `mean`, or None if that cannot be said."""
        return _limits(self._cell).allowance

    @property
    def caution(self) -> str | None:
        """Why the times are not to be trusted, or None if they are."""
        return _limits(self._cell).caution


def _limits(cell: Cell) -> Limits:
    return limits_on_complete_graph(cell, is_solvable=not refusal(cell))


@overload
def theory(cell: Cell, *, seed: Number = 1) -> Theory: ...
@overload
def theory(cell: "NetworkCell", *, seed: Number = 1) -> "Prediction": ...
def theory(cell: "Cell | NetworkCell", *, seed: Number = 1) -> "Theory | Prediction":
    """The exact chance that red wins, and the large-N formulas for the consensus time.

    Parameters
    ----------
    cell : Cell or NetworkCell
        From `make_cell` or `make_network_cell`.
    seed : int
        It is used only where a network's meeting time has to be simulated.

    Returns
    -------
    Theory or Prediction
        The first for a `Cell`, the second for a network cell. Both have `p_red`, `mean`, `sd`,
        `median`, `q05`, `q95`, `mean_if_red` and `mean_if_blue`. `allowance` says how far the true
        mean may lie from the predicted one, and `caution` is a sentence if that is too far.

    Raises
    ------
    InputError
        If `cell` is no cell, or has opinions that can never meet.

    Warns
    -----
    UserWarning
        With the `caution`, if there is one.

    Notes
    -----
    The mean and σ are equations (8, 11), (13, 15) and (28, 30) of Gastner, Oborny and Gulyás
    (2018), and the other statistics are those of the same diffusion. On a network, twice the
    meeting time of two lineages takes the place of τN/c; see Oliveira, arXiv 1109.5684.

    Examples
    --------
    >>> result = cv.theory(cv.make_cell(agents=1000))
    >>> round(result.tau, 3), round(result.mean), round(result.mean_next_order)
    (12.805, 8876, 8935)
    >>> round(result.allowance), result.caution
    (121, None)
    >>> cv.theory(cv.make_network_cell("torus(agents=10000)")).t_meet_method
    'spectrum'
    """
    from concealed_voter.study.options import SEED, read_arguments

    result = prediction_of(cell, read_arguments(SEED, seed=seed)["seed"])
    if result.caution:
        warnings.warn(result.caution, stacklevel=2)
    return result if isinstance(cell, Cell) else replace(result, _cell=repr(cell))


def prediction_of(cell: "Cell | NetworkCell", seed: int = 1) -> Any:
    """Return what `theory` does, but without its warning and the cell's notes."""
    if isinstance(cell, Cell):
        return Theory(**vars(formulas.theory(cell)), _cell=cell)

    from concealed_voter.library.cells import check_cell
    from concealed_voter.library.runs import simulated_meeting_time
    from concealed_voter.theory.meeting import predict

    check_cell(cell)
    return replace(predict(cell, lambda: simulated_meeting_time(cell, seed)), _cell=describe(cell))
