"""Fit a figure that was drawn for the page or a column to another width."""

import re
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text

from concealed_voter.figures.style import PAGE

NARROW = 4.5  # inches; below this, panels stand above each other
_PANEL_HEIGHT = 2.1


def fit(figure: Figure, width: float) -> Figure:
    """Resize a figure to `width` inches, or keep its width if that is 0, and return it.

    The type keeps its size, so keys and titles are broken into more lines where they need it.
    """
    drawn_width, height = figure.get_size_inches()
    width = width or drawn_width
    panels = [panel for panel in figure.axes if not hasattr(panel, "_colorbar")]
    if drawn_width < PAGE:
        height *= width / drawn_width
    elif width < NARROW and len(panels) > 1:
        height = _stack_panels(figure, panels, height)
    else:
        height *= max(width / drawn_width, 0.9)
    figure.set_size_inches(width, height)
    reflow(figure)
    wrap_panel_texts(figure, panels)
    return figure


def reflow(figure: Figure) -> None:
    """Break the keys and titles that are wider than the figure, which grows to hold them."""
    room = 0.98 * figure.bbox.width
    keys, is_tight = list(figure.legends), _width(*figure.legends) > room
    if is_tight:
        figure.legends.clear()
        places = ("lower center", "upper center")  # two keys do not fit side by side
        for key, place in zip(keys, places, strict=False):
            taller = _redrawn_key(figure, key, place, room).get_window_extent().height
            taller -= key.get_window_extent().height if place == places[0] else 0
            figure.set_figheight(figure.get_figheight() + taller / figure.dpi)
    for text in figure.texts:
        figure.set_figheight(figure.get_figheight() + wrap(text, room) / figure.dpi)


def wrap_panel_texts(figure: Figure, panels: list[Axes]) -> None:
    """Break the panels' titles, horizontal labels and names of rows where they are too wide."""
    for panel in panels:
        names = panel.get_yticklabels()
        if sum(wrap(name, 0.42 * figure.bbox.width) for name in names):
            look = {"linespacing": 0.95, "size": "small", "multialignment": "right"}
            panel.set_yticks(panel.get_yticks(), [name.get_text() for name in names], **look)
            figure.set_figheight(figure.get_figheight() + 0.06 * len(names))
    figure.draw_without_rendering()  # only now is it known how wide the panels are
    for panel in panels:
        for text in (panel._left_title, panel.xaxis.label):
            wrap(text, panel.bbox.width)
        panel._left_title.set_multialignment("left")


def _stack_panels(figure: Figure, panels: list[Axes], height: float) -> float:
    """Put the panels in one column, and return the height in inches that they need."""
    rows = len({round(panel.get_position().y0, 3) for panel in panels})
    height = 0.6 + len(panels) * max(_PANEL_HEIGHT, 0.8 * height / rows)
    if not figure.get_layout_engine():  # the panels were placed by hand, in two halves
        for panel in figure.axes:
            box = panel.get_position()
            half = int(box.x0 >= 0.5)
            place = (0.04 + 1.85 * (box.x0 - half / 2), (box.y0 + 1 - half) / 2)
            panel.set_position((*place, 1.85 * box.width, box.height / 2))
        for text in figure.texts:
            x, y = text.get_position()
            text.set_position((0.02, (y + (x < 0.5)) / 2))
        return 2 * 3.1
    grid = figure.add_gridspec(len(panels), 1)
    names = [label.get_text() for label in panels[0].get_yticklabels()]
    for number, panel in enumerate(panels):
        panel.set_subplotspec(grid[number])
        panel.tick_params(labelleft=True, labelbottom=True)
        if not any(label.get_text() for label in panel.get_yticklabels()):
            panel.set_yticks(panels[0].get_yticks(), names)  # it had shared its neighbour's names
    return height


def _redrawn_key(figure: Figure, key: Legend, place: str, room: float) -> Legend:
    place = f"outside {place}" if figure.get_layout_engine() else place
    wrap(key.get_title(), 0.97 * room)
    for text in key.get_texts():
        wrap(text, 0.8 * room)
    labels, title = [text.get_text() for text in key.get_texts()], key.get_title().get_text()
    for columns in range(min(len(labels), 4), 0, -1):
        again = figure.legend(key.legend_handles, labels, title=title, loc=place, ncols=columns)
        again.get_title().set_multialignment("center")
        if columns == 1 or _width(again) <= room:
            break
        again.remove()
    return again


def wrap(text: Text, room: float) -> float:
    """Break a text to fit into `room` pixels, never in a formula; return the height this adds."""
    if _width(text) <= room:
        return 0.0
    before, lines = text.get_window_extent().height, []
    for paragraph in text.get_text().splitlines():
        lines.append("")
        for word in re.findall(r"(?:\\\$|\$.*?\$|\S)+(?: = \S+)?", paragraph):
            text.set_text(longer := f"{lines[-1]} {word}".strip())
            if _width(text) <= room or not lines[-1]:
                lines[-1] = longer
            else:
                lines.append(word)
    text.set(text="\n".join(lines), multialignment="center")
    return text.get_window_extent().height - before


def _width(*artists: Any) -> float:
    return sum(artist.get_window_extent().width for artist in artists)
