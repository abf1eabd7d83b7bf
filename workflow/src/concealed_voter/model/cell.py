"""A cell on the complete graph: a model, its size, its rates and its start."""

from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from concealed_voter.model.parameters import PARSERS
from concealed_voter.model.transitions import MODELS, State
from concealed_voter.support.errors import InputError, located
from concealed_voter.support.number import Number
from concealed_voter.support.sources import digest


@dataclass(frozen=True, kw_only=True)
class Cell:
    """A model, its size, its rates and its start. Build one with `make_cell`.

    What a model does not have is zero: e, i and n_internal in the BVM, n_both outside the CVM.
    """

    model: str
    agents: int
    c: Fraction
    e: Fraction
    i: Fraction
    n_external: int
    n_internal: int
    n_both: int

    @property
    def rates(self) -> tuple[float, float, float]:
        return float(self.c), float(self.e), float(self.i)

    @property
    def start(self) -> State:
        return (self.n_external, self.n_internal, self.n_both)[: MODELS.index(self.model) + 1]

    @property
    def m(self) -> Fraction:
        """The martingale at the start, equation (12). It is the chance that red wins."""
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
        """The cell as JSON values, with exact rates."""
        return asdict(self) | {rate: str(getattr(self, rate)) for rate in "cei"}

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Cell":
        return cls(**record | {rate: Fraction(record[rate]) for rate in "cei"})


class ImpossibleStartError(InputError):
    """No population has these three fractions."""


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
    """Check the parameters and round the start to whole agents (halves to the even number).

    c, e and i are the rates of copying, externalisation and internalisation. `external`,
    `internal` and `both` are the fractions of agents who are red in public, in private, and in
    both layers; without `both` the layers are independent. A model ignores what it does not have.
    """
    model, n = _read("model", model), _read("agents", agents)
    copying, outwards, inwards = _read("c", c), _read("e", e), _read("i", i)
    outer, inner = _read("external", external), _read("internal", internal)
    overlap = None if both is None else _read("both", both)

    if copying == 0:
        raise InputError("c: with c = 0 nobody copies anybody, so consensus never comes")
    if model == "bvm":
        outwards = inwards = inner = Fraction(0)
    elif inwards == 0:
        raise InputError("i: with i = 0 no internal opinion changes, so consensus never comes")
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


def _count_both(n: int, external: Fraction, internal: Fraction, both: Fraction | None) -> int:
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
