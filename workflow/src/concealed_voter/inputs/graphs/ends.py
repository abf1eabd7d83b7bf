"""Are the first two columns the ends of the edges? Look for a reading that fits better.

Small whole numbers may be names of nodes, weights or time steps, so it proves little if two columns
share some. The mark of true ends is that they share names and yet are hardly ever equal within a
row. The thresholds are a matter of judgement, so a doubt leads to a refusal, and never to another
reading.

In these rules, `ends` is the first two columns, and `rival` is another pair that may be the true
ends.
"""

import math
import re
from itertools import combinations

from concealed_voter.inputs.graphs.edges import is_number, is_zero
from concealed_voter.inputs.graphs.pairs import (
    Pair,
    are_whole,
    are_words,
    counts_up,
    is_gapless,
    is_sorted,
)

Column = list[str]
Places = tuple[int, int]  # counted from 0

NOT_SQUARE = (
    "an adjacency matrix is square, with the same names, if any, for its rows and columns; if they "
    "are two kinds of nodes, such as people and clubs, load the entries as a pandas `table` and "
    "list them with `table.add_prefix('column ').fillna(0).stack()"
    ".to_csv('edges.csv', header=['weight'], index_label=['source', 'target'])`"
)
_DATE = re.compile(
    r"\d{4}[-/]\d\d[-/]\d\d|\d\d?[./]\d\d?[./]\d{4}$|\d\d?/\d\d?/\d\d\b|\d\d?:\d\d\b"
)
UNIX_TIME = re.compile(r"(9|1\d)\d{8}(\d{3})?")
_YEAR = re.compile(r"(19|20)\d\d")
_SAMPLE = 50_000  # the rest of a file is examined only if so many rows raise a doubt
_SIF_KINDS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}


def better_ends(columns: list[Column]) -> tuple[str, Places] | None:
    """Return a reason to doubt the first two columns, and the positions of a better pair.

    In the reason, {0} and {1} stand for the former and {2} and {3} for the latter.
    """
    if len(columns) < 3 or len(columns[0]) < 2:
        return None
    if len(columns[0]) > _SAMPLE and not better_ends([column[:_SAMPLE] for column in columns]):
        return None
    first, ends = columns[0], Pair(columns[0], columns[1])
    pairs = {
        (one, other): Pair(columns[one], columns[other])
        for one, other in combinations(range(len(columns)), 2)
        if other > 1
    }
    rivals = [places for places, pair in pairs.items() if pair.shared]
    rivals.sort(key=lambda places: (pairs[places].loops > 0, -pairs[places].overlap))
    later = [places for places in rivals if places[0] > 0]
    if (2, 3) in pairs and _is_period(ends, pairs[2, 3]):
        return "columns {0} and {1} seem to hold times", (2, 3)
    if _is_clock(ends, pairs[1, 2]) and (later or ends.overlap < 0.2):
        return "column {0} seems to hold times", later[0] if later else (1, 2)
    if _is_relation(ends, pairs[0, 2]):
        return "column {1} seems to hold the kind of tie", (0, 2)
    best = next((places for places in rivals if _fits_better(pairs[places], ends, places)), None)
    if counts_up(first) and (best or _is_row_number(ends, pairs[1, 2])):
        return "column {0} numbers the rows", best or (1, 2)
    if len(set(first)) == 1 and (best or _is_layer(ends, pairs[1, 2])):
        return "column {0} is the same in every row", best or (1, 2)
    if best:
        return "columns {2} and {3} look more like the ends of edges than {0} and {1}", best
    return None


def _is_clock(ends: Pair, rival: Pair) -> bool:
    """Return whether the first column holds times, as in `9:00 a b / 9:05 b c`.

    Dates and times of day always count. Unix times, years, decimals and the ticks of a clock count
    only if they ascend.
    """
    first = ends.left[1:]  # the first row may be a header
    values = set(first)
    if all(map(_DATE.match, values)):
        return True
    if not is_sorted(first) or ends.is_chain:
        return False
    if all(map(UNIX_TIME.fullmatch, values)):
        return not UNIX_TIME.fullmatch(ends.right[-1])
    if all(map(_YEAR.fullmatch, values)) and not _YEAR.fullmatch(ends.right[-1]):
        return are_words(rival.names) or (len(values) > 1 and len(ends.pairs) < len(first))
    if _are_ticks(values) and not _are_ticks(set(ends.right)) and len(values) > 5:
        return len(values) < len(first) or len(set(ends.right)) > 1
    return any(re.fullmatch(r"\d+[.,]0*+[1-9]\d*", value) for value in values)


def _is_period(ends: Pair, rival: Pair) -> bool:
    """Return whether a start and an end precede the nodes: `20 40 a b / 40 60 b c / 80 100 a c`."""
    rows = len(ends.left)
    if rows < 3 or not (are_whole(ends.names) and is_sorted(ends.left)) or rival.loops:
        return False
    if not (are_whole(rival.names) or are_words(rival.names)):
        return False
    if not all(int(start) <= int(end) for start, end in ends.pairs):
        return False
    if ends.loops == rows or (_are_ticks(ends.names) and (rival.shared or ends.loops)):
        return len(ends.names) > 1
    return bool(rival.shared) and rows > 5 and len(ends.names) > rows + 1


def _is_relation(ends: Pair, rival: Pair) -> bool:
    """Return whether the second column holds the kind of tie, as in `a likes b / a likes c`."""
    kinds = set(ends.right)
    if ends.shared or not are_words(kinds):
        return False
    is_alike = are_words(rival.names) or (are_whole(rival.names) and rival.overlap > 0.2)
    is_repeated = len(kinds) == 1 and len(ends.pairs) < len(ends.left)
    return kinds <= _SIF_KINDS or (is_alike and is_repeated and rival.is_simple)


def _is_row_number(ends: Pair, rival: Pair) -> bool:
    """Return whether a first column that counts up numbers the rows, as in `1 a b / 2 b c`."""
    if are_words(rival.names):
        return True
    if ends.shared:
        return bool(ends.loops) and rival.is_simple and are_whole(rival.names)
    # Read as edges, these rows would make many separate stars.
    return len(ends.left) > 5 and len(set(ends.right)) > 1


def _is_layer(ends: Pair, rival: Pair) -> bool:
    """Return whether a constant first column is a layer: `1 a b / 1 a c / 1 b c / 1 b d`.

    If it were a node, the graph would be a star with many repeated edges.
    """
    rows = len(ends.left)
    if rows < 4 or len(ends.pairs) > 0.7 * rows or not rival.is_simple:
        return len(ends.pairs) == 1 and rows > 3
    return len(ends.pairs) == 1 or len(set(rival.right)) <= 0.7 * rows or are_words(rival.names)


def _fits_better(rival: Pair, ends: Pair, places: Places) -> bool:
    """Return whether the `rival` columns, at these `places`, look more like ends than the first.

    In `x a b / y b c / z c a`, the last two columns share their names and the first two share none.
    Shared numbers are weaker evidence than shared words, so they count only if the first two
    columns do not already make a plausible graph.
    """
    rows, is_far_ahead = len(ends.left), rival.overlap > 2 * ends.overlap
    if are_words(rival.shared):
        avoids_loops = rival.loops <= rival.chance_loops / 4
        if places[0] < 2 and not ends.shared:
            return avoids_loops or rival.overlap >= 0.3
        return is_far_ahead and avoids_loops and rival.overlap >= 0.2 and rows > 3
    # A tidy list has no self-loop and no repeated row.
    is_tidy = not ends.loops and len(ends.pairs) == rows
    is_bipartite = is_tidy and not ends.shared and is_gapless(ends.names)
    if is_bipartite or ends.is_chain or ends.lacks_loops or not are_whole(rival.names):
        return False
    if places == (1, 2):
        return _ends_come_second(rival, ends, is_tidy=is_tidy)
    if places == (2, 3) and all(int(start) <= int(end) for start, end in rival.pairs):
        return False  # these columns may be the start and the end of each contact
    return is_far_ahead and not is_tidy and rival.lacks_loops and rival.overlap >= 0.3


def _ends_come_second(rival: Pair, ends: Pair, *, is_tidy: bool) -> bool:
    """Return whether columns 2 and 3 are the ends, after a time step, a layer or a row number.

    All three columns hold numbers, so the third might be a weight instead. In `1 101 102 / 1 102
    103 / 2 103 101` it is none, because weights would hardly match such names. The rules go from
    the strongest evidence to the weakest.
    """
    rows, first = len(ends.left), ends.left
    if counts_up(rival.right) and not is_sorted(first):
        return False  # the third column numbers the edges
    if rival.lacks_loops and rival.overlap >= 0.3:
        return True
    if len(rival.shared) >= 15 and rival.overlap >= max(0.5, 2 * ends.overlap):
        return rival.loops < rows / 2 and (is_sorted(first) or not ends.shared)
    if rival.loops:
        return False
    is_unusual = min(map(int, rival.shared)) > 50  # few weights would match such names
    if is_unusual and rival.overlap > max(0.05, 2 * ends.overlap):
        return len(rival.shared) > 1 or _are_ticks(set(first)) or not is_tidy
    if is_sorted(first) and _are_ticks(set(first)) and not _are_ticks(set(ends.right)):
        return True
    # The evidence from here on is weak, so columns 2 and 3 must make a plausible graph.
    is_large = len(rival.shared) >= 10 and rival.overlap >= 0.2
    is_whole_graph = (is_unusual or is_gapless(rival.names)) and len(rival.component_sizes) == 1
    if rows < 4 or not (is_large or is_whole_graph):
        return False
    if counts_up(first):
        return rival.is_simple
    if not ends.shared:
        is_small_star = len(set(first)) == 1 and rows < 10
        return not is_tidy or (is_sorted(first) and not is_small_star and rival.overlap >= 0.3)
    if ends.loops:
        is_chance = ends.loops > 1 or len(ends.pairs) < rows or rival.overlap > ends.overlap
        return is_sorted(first) and is_chance and rival.overlap >= (0.3 if ends.loops < 3 else 0.1)
    return is_sorted(first) and not is_tidy and rival.overlap > ends.overlap


def _are_ticks(values: set[str]) -> bool:
    """Return whether numbers lie multiples of ten apart, like a clock's 20, 40 and 100 seconds."""
    if len(values) < 3 or not are_whole(values):
        return False
    start = int(min(values))
    return math.gcd(*(int(value) - start for value in values)) % 10 == 0


def looks_like_layers(columns: list[Column]) -> bool:
    """Return whether the rows read node, layer, node, layer, as in `a 1 b 1 / b 1 c 1 / a 1 a 2`.

    In a multilayer network, nearly every edge stays within one layer, or joins one node to itself
    in another layer.
    """
    if len(columns) < 4 or len(columns[0]) < 3:
        return False
    rows = list(zip(*(column[:_SAMPLE] for column in columns[:4]), strict=True))
    fitting = sum(
        (layer == other_layer) != (node == other) for node, layer, other, other_layer in rows
    )
    nodes = Pair(columns[0][:_SAMPLE], columns[2][:_SAMPLE])
    return fitting >= 0.8 * len(rows) and bool(nodes.shared) and len(set(nodes.right)) > 1


def looks_like_matrix(columns: list[Column]) -> bool:
    """Return whether the rows seem a matrix that is not square: `Ann 1 0 / Bo 0 1 / Cy 1 1`."""
    if len(columns) < 3 or len(columns[0]) < 3:
        return False
    entries = columns[1:]
    if len(set(columns[1])) < 2 or not all(any(map(is_zero, set(cells))) for cells in entries[:2]):
        return False
    if not all(is_number(value) for column in entries for value in set(column) - {""}):
        return False
    if len(set(columns[0])) == len(columns[0]):
        is_binary = all(len(set(column)) <= 2 for column in entries)
        return are_words(columns[0]) or (is_binary and len(columns) > 3)
    both_zero = sum(bool(is_zero(a) and is_zero(b)) for a, b in zip(*columns[:2], strict=True))
    is_binary = len(set().union(*columns) - {""}) <= 2
    return is_binary or both_zero >= max(3, len(columns[0]) / 5)


def looks_like_neighbours(columns: list[Column]) -> bool:
    """Return whether each row has a node and equally many neighbours: `a b d / b a c / c b d`."""
    nodes, size = set(columns[0]), len(columns[0])
    if len(columns) < 3 or size < 4 or len(nodes) < size:
        return False
    rows = list(zip(*columns, strict=True))
    if not all(nodes.issuperset(row) and len(set(row)) == len(row) for row in rows):
        return False
    arcs = {(row[0], neighbour) for row in rows for neighbour in row[1:]}
    if are_words(nodes) or all(arc[::-1] in arcs for arc in arcs):
        return True
    return size >= 10 and all(len(set(column)) > size / 3 for column in columns[1:])
