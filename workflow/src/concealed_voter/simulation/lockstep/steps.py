"""One step of each model in all lanes at once, in integers and without branches.

These restate the transitions in `model/transitions.py`, times N. Their weights are laid end to end
from zero, so that transition K ends at `endK`, and the random `draw` selects the one that it falls
on. A draw beyond them all is a null step, in which nothing happens.

Each step takes the three `counts` of `starting_counts`, the number of agents `n`, and the `weights`
of c, e and i. It returns the new counts, the total weight of the old ones, and 1 where a transition
happened. `inK` is 1 if the draw falls on one of the first K transitions, so a difference of two of
them picks out a range. A total that has overflowed, and so wrapped below zero, halts its lane: the
draw is then replaced by the largest integer, which selects nothing.

In the comments, R and B are public opinions, and r and b private ones.
"""

from concealed_voter.model.cell import Cell
from concealed_voter.model.transitions import MODELS
from concealed_voter.simulation.lockstep.vector import Vector, largest_if_negative
from concealed_voter.support.jit import inline

BVM, TLVM, CVM = (MODELS.index(model) for model in ("bvm", "tlvm", "cvm"))

Triple = tuple[Vector, Vector, Vector]
Outcome = tuple[Triple, Vector, Vector]


def starting_counts(cell: Cell) -> tuple[int, int, int]:
    """Return the three counts with which the steps start.

    The first is always the number of red public opinions. In the CVM, the others are the numbers of
    Rb and of Br agents. Otherwise they are the number of red private opinions, and an unused 0.
    """
    if cell.model == "cvm":
        return cell.n_external, cell.n_external - cell.n_both, cell.n_internal - cell.n_both
    return cell.n_external, cell.n_internal, 0


@inline
def is_running(total: Vector) -> Vector:
    """Return 1 where a step counts as a tick, and 0 at consensus or in a lane that has halted."""
    return total > 0


@inline
def bvm_step(counts: Triple, n: int, weights: Triple, draw: Vector) -> Outcome:
    (red, unused, also_unused), c = counts, weights[0]
    end1 = c * red * (n - red)  # B → R
    total = end1 + end1  # R → B

    draw = largest_if_negative(draw, total)
    in1, moved = draw < end1, draw < total
    return (red + in1 - (moved - in1), unused, also_unused), total, moved


@inline
def tlvm_step(counts: Triple, n: int, weights: Triple, draw: Vector) -> Outcome:
    (red, inner_red, unused), (c, e, i) = counts, weights
    blue = n - red
    copying = c * red * blue
    red_blue_pairs, blue_red_pairs = red * (n - inner_red), blue * inner_red

    end1 = copying + e * blue_red_pairs  # B → R
    end2 = end1 + copying + e * red_blue_pairs  # R → B
    end3 = end2 + i * red_blue_pairs  # b → r
    total = end3 + i * blue_red_pairs  # r → b

    draw = largest_if_negative(draw, total)
    in1, in2, in3, moved = draw < end1, draw < end2, draw < end3, draw < total
    red = red + in1 - (in2 - in1)
    inner_red = inner_red + (in3 - in2) - (moved - in3)
    return (red, inner_red, unused), total, moved


@inline
def cvm_step(counts: Triple, n: int, weights: Triple, draw: Vector) -> Outcome:
    """The Bb and Rr agents need no count of their own.

    All copying of red has the weight `copying`, so the part that falls on Bb agents is what the Br
    agents leave of it; likewise for blue. The transitions are in an order that lets each count
    change by few ranges of the draw.
    """
    (red, red_blue, blue_red), (c, e, i) = counts, weights
    blue = n - red
    copy_red, copy_blue = c * red, c * blue
    copying = blue * copy_red  # all copying of red, and equally all copying of blue

    end1 = copying - blue_red * copy_red  # Bb → Rb
    end2 = copying + blue_red * e  # Br → Rr
    end3 = end2 + blue_red * i  # Br → Bb
    end4 = end3 + red_blue * i  # Rb → Rr
    voiced = end4 + red_blue * e
    end5 = voiced + red_blue * copy_blue  # Rb → Bb
    total = voiced + copying  # Rr → Br

    draw = largest_if_negative(draw, total)
    in1, in2, in3 = draw < end1, draw < end2, draw < end3
    in4, in5, moved = draw < end4, draw < end5, draw < total
    red = red + in2 - (moved - in4)
    red_blue = red_blue + in1 - (in5 - in3)
    blue_red = blue_red + (moved - in5) - (in3 - in1)
    return (red, red_blue, blue_red), total, moved


@inline
def step(model: int, counts: Triple, n: int, weights: Triple, draw: Vector) -> Outcome:
    if model == BVM:
        return bvm_step(counts, n, weights, draw)
    if model == TLVM:
        return tlvm_step(counts, n, weights, draw)
    return cvm_step(counts, n, weights, draw)
