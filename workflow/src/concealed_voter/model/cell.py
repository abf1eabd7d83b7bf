"""A cell on the complete graph: a model, its size, its rates and its start."""

from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from concealed_voter.model.description import describe
from concealed_voter.model.parameters import PARSERS
from concealed_voter.model.transitions import MODELS, State
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import Number
from concealed_voter.support.sources import digest


@dataclass(frozen=True, kw_only=True)
class Cell:
    """A model on the complete graph, with its rates and its start. Build one with `make_cell`.

    What a model does not have is zero: e, i and n_internal in the BVM, n_both outside the CVM.
    Equal cells have equal runs, and a cell can be a dictionary's key.

    Attributes
    ----------
    model : str
        "bvm", "tlvm" or "cvm".
    agents : int
        The number of agents N.
    c, e, i : fractions.Fraction
        The rates, exactly. Use `float(cell.e)` to compare one with a float.
    n_external, n_internal, n_both : int
        How many agents start red in public, in private, and in both layers.
    m : fractions.Fraction
        The chance that red wins, by the paper's equation (12).
    name : str
        What the tables' column `cell` calls it.

    Examples
    --------
    >>> cv.make_cell(agents=10, e=0.1).e
    Fraction(1, 10)
    >>> cv.make_cell(model="bvm", agents=10, c=0.5)
    BVM, N = 10, c = 1/2; red at the start: 5 in public
    """

    model: str
    agents: int
    c: Fraction
    e: Fraction
    i: Fraction
    n_external: int
    n_internal: int
    n_both: int

    def __repr__(self) -> str:
        return describe(self)

    @property
    def rates(self) -> tuple[float, float, float]:
        return float(self.c), float(self.e), float(self.i)

    @property
    def start(self) -> State:
        return (self.n_external, self.n_internal, self.n_both)[: MODELS.index(self.model) + 1]

    @property
    def m(self) -> Fraction:
        """The martingale of equation (12) at the start, which is the chance that red wins."""
        if self.model == "bvm":
            return Fraction(self.n_external, self.agents)
        red_weight = self.i * self.n_external + self.e * self.n_internal
        return red_weight / ((self.e + self.i) * self.agents)

    @property
    def system(self) -> str:
        """The cell without its start, as canonical text."""
        return f"{self.model} N={self.agents} c={self.c} e={self.e} i={self.i}"

    @property
    def identity(self) -> str:
        """Canonical text that seeds the random streams. Changing its form changes every result."""
        return f"{self.system} start={','.join(map(str, self.start))}"

    @property
    def name(self) -> str:
        """A short label for file names and tables."""
        return f"{self.model}-n{self.agents}-{digest(self.identity)}"

    def to_record(self) -> dict[str, Any]:
        """Return the cell as JSON values, with the rates as exact fractions in text."""
        return asdict(self) | {rate: str(getattr(self, rate)) for rate in "cei"}

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Cell":
        return cls(**record | {rate: Fraction(record[rate]) for rate in "cei"})


class ImpossibleStartError(InputError):
    """No population can have these shares of red agents in public, in private and in both."""


def make_cell(
    *,
    model: str = "cvm",
    agents: Number = 1000,
    c: Number = 1,
    e: Number = "1/4",
    i: Number = "1/16",
    external: Number = "1/2",
    internal: Number = "1/2",
    both: Number | None = None,
) -> Cell:
    """A model on the complete graph, with its rates and its start.

    Numbers may be text, such as "1/16" or "25%". A model ignores what it does not have.

    Parameters
    ----------
    model : {"cvm", "tlvm", "bvm"}
        The concealed, the two-layered or the basic voter model.
    agents : int
        The number of agents N, at least 2.
    c, e, i : number
        An agent's rates of copying somebody in public, of saying what she thinks
        (externalisation), and of coming to think what she says (internalisation). The defaults
        are the paper's.
    external, internal : number
        The fractions of agents who start red in public and in private. They are rounded to whole
        agents, and halves to the even number.
    both : number, optional
        The fraction who start red in both layers. By default the layers are independent.

    Returns
    -------
    Cell
        For `theory`, `exact`, `simulate` and `trajectory`.

    Raises
    ------
    InputError
        If a value is out of range, if no population has these fractions, or if c or i is 0, so
        that consensus might never come.

    References
    ----------
    Gastner, Oborny and Gulyás, J. Stat. Mech. 063401 (2018), Tables 1 and 2.

    Examples
    --------
    >>> cell = cv.make_cell(agents=100, e="1/2", external=0.9, internal=0)
    >>> cell.n_external, float(cell.m)
    (90, 0.1)
    """
    model, n = _read("model", model), _read("agents", agents)
    copying, outwards, inwards = _read("c", c), _read("e", e), _read("i", i)
    outer, inner = _read("external", external), _read("internal", internal)
    overlap = None if both is None else _read("both", both)

    if model == "bvm":
        outwards = inwards = inner = Fraction(0)
    if copying == 0:
        raise _endless("c: with c = 0 nobody copies anybody", model, n)
    if inwards == 0 and model != "bvm":
        raise _endless("i: with i = 0 no internal opinion changes", model, n)
    return Cell(
        model=model,
        agents=n,
        c=copying,
        e=outwards,
        i=inwards,
        n_external=round(outer * n),
        n_internal=round(inner * n),
        n_both=_count_both(n, outer, inner, overlap) if model == "cvm" else 0,
    )


def _read(key: str, value: object) -> Any:
    with located(key):
        return PARSERS[key](value)


def _endless(cause: str, model: str, agents: int) -> InputError:
    way = (
        f'; to follow the opinions all the same, give network="complete(agents={agents})" in place '
        "of agents, with stubborn=True (--network, --stubborn)"
    )
    return InputError(f"{cause}, so consensus never comes{'' if model == 'tlvm' else way}")


def _count_both(n: int, external: Fraction, internal: Fraction, both: Fraction | None) -> int:
    """Return how many start red in both layers. By default the layers are independent."""
    n_external, n_internal = round(external * n), round(internal * n)
    if both is None:
        return round(Fraction(n_external * n_internal, n))
    least, most = max(Fraction(0), external + internal - 1), min(external, internal)
    if not least <= both <= most:
        raise ImpossibleStartError(
            f"both: {float(both):g} is impossible with external = {float(external):g} and "
            f"internal = {float(internal):g}; it must lie between {float(least):g} and "
            f"{float(most):g}"
        )
    # Rounding three numbers apart can overshoot the possible range by one agent.
    return min(max(round(both * n), n_external + n_internal - n), n_external, n_internal)
