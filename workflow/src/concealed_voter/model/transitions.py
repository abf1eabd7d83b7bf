"""The three models, as the transitions in the paper's tables."""

from collections.abc import Callable, Sequence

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
