"""What a network cell tells its user about how it was made."""

from collections.abc import Collection

from concealed_voter.model.network_cell import NetworkCell
from concealed_voter.support.errors import in_words


def notes_on_influence(cell: NetworkCell) -> list[str]:
    if cell.has_simple_weights:  # there is one closed set, and everybody is in it
        return []
    notes = []
    if cell.closed_sets > 1:
        colours = in_words(f"{count:,} {kind}" for kind, count in cell.closed_colours.items())
        notes.append(
            f"{cell.closed_sets:,} closed sets of opinions copy nothing from outside: {colours}"
        )
    if followers := int((cell.influence.closed_set < 0).sum()):
        places = len(cell.start)
        notes.append(
            f"no influence for {followers:,} of the {places:,} opinions, which only follow"
        )
    return notes


def notes_on_attributes(cell: NetworkCell, not_given: Collection[str]) -> list[str]:
    if not (ignored := [name for name in cell.graph.attributes if name in not_given]):
        return []
    return [
        f"node attributes ignored: {', '.join(ignored)}; to use them, pass "
        "agent_table=pandas.DataFrame.from_dict(dict(graph.nodes(data=True)), orient='index')"
    ]


def notes_on_draws(cell: NetworkCell, drawn: tuple[str, ...]) -> list[str]:
    """Return the warning of a single draw, if anything is drawn. It must be a cell's last note."""
    if not drawn:
        return []
    way = "simulate with --realisations (realisations)"
    if not (cell.has_simple_weights or cell.is_consensus_certain):  # `simulate` would refuse it
        way = "give `sweep` or a study both times and realisations"
    return [
        f"a single random draw of the {in_words(drawn)}: results and their errors hold "
        f"for this draw only; to average over draws, {way}"
    ]
