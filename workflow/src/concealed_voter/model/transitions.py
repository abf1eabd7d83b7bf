"""The three models, as the transitions in the paper's tables.

Each model is a function from a state to all its possible changes and their rates. `n` is the number
of agents. An agent copies somebody's public opinion at the rate `c`, externalises (voices a private
opinion) at the rate `e`, and internalises (adopts a public one) at the rate `i`. In the paper's
labels, such as Rb, the capital is the public opinion and the small letter the private one.
"""

from collections.abc import Callable, Sequence
from typing import Any

MODELS = ("bvm", "tlvm", "cvm")

# Counts of red opinions: (external,) in the BVM, (external, internal) in the TLVM, and
# (external, internal, both) in the CVM.
State = tuple[int, ...]
# Pairs of a change to the state and the rate at which it happens.
Transitions = tuple[tuple[State, float], ...]


def bvm_transitions(state: Sequence[int], n: int, c: float, e: float, i: float) -> Transitions:
    """Return the basic voter model's transitions: the paper's equations (1) and (2), in counts."""
    (red,) = state
    copying = c * red * (n - red) / n
    return ((+1,), copying), ((-1,), copying)


def tlvm_transitions(state: Sequence[int], n: int, c: float, e: float, i: float) -> Transitions:
    """Return the two-layered voter model's transitions: the rows of Table 1, in counts."""
    red, inner_red = state
    blue, inner_blue = n - red, n - inner_red
    return (
        ((+1, 0), c * red * blue / n + e * blue * inner_red / n),
        ((-1, 0), c * red * blue / n + e * red * inner_blue / n),
        ((0, +1), i * red * inner_blue / n),
        ((0, -1), i * blue * inner_red / n),
    )


def cvm_transitions(state: Sequence[int], n: int, c: float, e: float, i: float) -> Transitions:
    """Return the concealed voter model's transitions: the rows of Table 2, in counts."""
    red, inner_red, red_red = state
    blue = n - red
    red_blue = red - red_red  # the paper's Rb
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


def slow_curve(m: Any, c: float, e: float, i: float) -> Any:
    """Return the fraction red in both layers on which the CVM settles: the limit of (B.7)."""
    return (c * m**2 + (e + i) * m) / (c + e + i)


def is_consensus(state: State, agents: int) -> bool:
    return set(state) in ({0}, {agents})
