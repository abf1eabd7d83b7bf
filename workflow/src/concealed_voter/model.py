"""The three models: their transitions, as in the paper's tables, and a cell of parameters."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from concealed_voter.errors import InputError, located, suggestion
from concealed_voter.number import Number, parse_number, parse_whole

MODELS = ("bvm", "tlvm", "cvm")

# Counts of red opinions: (external,) in the BVM, (external, internal) in the TLVM, and
# (external, internal, both) in the CVM.
State = tuple[int, ...]
# Pairs of a change to the state and the rate at which it happens.
Transitions = tuple[tuple[State, float], ...]


def bvm_transitions(state: Sequence[int], n: int, c: float, e: float, i: float) -> Transitions:
    """Equations (1) and (2), in counts."""
    (red,) = state
    copying = c * red * (n - red) / n
    return ((+1,), copying), ((-1,), copying)


def tlvm_transitions(state: Sequence[int], n: int, c: float, e: float, i: float) -> Transitions:
    """Table 1, in counts and in the order of its rows."""
    red, inner_red = state
    blue, inner_blue = n - red, n - inner_red
    return (
        ((+1, 0), c * red * blue / n + e * blue * inner_red / n),
        ((-1, 0), c * red * blue / n + e * red * inner_blue / n),
        ((0, +1), i * red * inner_blue / n),
        ((0, -1), i * blue * inner_red / n),
    )


def cvm_transitions(state: Sequence[int], n: int, c: float, e: float, i: float) -> Transitions:
    """Table 2, in counts and in the order of its rows. `red_blue` is the paper's Rb."""
    red, inner_red, red_red = state
    blue = n - red
    red_blue = red - red_red
    blue_red = inner_red - red_red
    blue_blue = blue - blue_red
    return (
        ((+1, 0, +1), c * blue_red * red / n + e * blue_red),
        ((0, +1, +1), i * red_blue),
        ((-1, 0, -1), c * red_red * blue / n),
        ((+1, 0, 0), c * blue_blue * red / n),
        ((-1, 0, 0), c * red_blue * blue / n + e * red_blue),
        ((0, -1, 0), i * blue_red),
    )


TRANSITIONS: dict[str, Callable[[Sequence[int], int, float, float, float], Transitions]] = {
    "bvm": bvm_transitions,
    "tlvm": tlvm_transitions,
    "cvm": cvm_transitions,
}


def is_consensus(state: State, agents: int) -> bool:
    """Whether one opinion holds every place in every layer."""
    return set(state) in ({0}, {agents})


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


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def parse_model(value: object) -> str:
    model = str(value).strip().lower()
    if model not in MODELS:
        raise InputError(f"unknown model {value!r}; {suggestion(model, MODELS)}")
    return model


def parse_agents(value: object) -> int:
    agents = parse_whole(value, minimum=2)
    if agents > 10**18:
        raise InputError(f"must be at most 1e18, not {value}")
    return agents


def parse_rate(value: object) -> Fraction:
    rate = parse_number(value)
    if rate < 0:
        raise InputError(f"a rate cannot be negative, but this one is {value}")
    # Fourth moments of the time must fit in a float.
    if rate and not Fraction(1, 10**30) <= rate <= 10**30:
        raise InputError(f"a rate must lie between 1e-30 and 1e30, not {value}")
    return rate


def parse_fraction(value: object) -> Fraction:
    fraction = parse_number(value)
    if not 0 <= fraction <= 1:
        raise InputError(f"a fraction of the agents must lie between 0 and 1, not {value}")
    return fraction


# How each argument of `make_cell` is read, wherever it is typed.
PARSERS: dict[str, Callable[[object], Any]] = {
    "model": parse_model,
    "agents": parse_agents,
    "c": parse_rate,
    "e": parse_rate,
    "i": parse_rate,
    "external": parse_fraction,
    "internal": parse_fraction,
    "both": parse_fraction,
}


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
