"""Where a user's figure is drawn: on panels of our own, at any width, or on the user's axes."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from concealed_voter.figures import fitting, scales, style
from concealed_voter.support.errors import InputError, counted

# The sizes of a line and its symbols, with the settings by which a user may have chosen them.
_LINE_SIZES = {name: f"lines.{name}" for name in ("linewidth", "markersize", "markeredgewidth")}
_as_power = scales.as_power  # pickled figures of earlier releases look for it here


def usual_columns(panels: int) -> int:
    return 2 if panels == 4 else min(panels, 3)


class Sheet:
    """The panels of one figure, with its key and its titles.

    `width` is in inches, or 0 for the usual one. With the user's `axes`, nothing else is touched.
    Heights and symbols are given for our own type, and grow by the factor `zoom` if it is larger.
    """

    figure: Figure

    def __init__(self, width: float = 0, axes: Sequence[Axes] = ()) -> None:
        # `is_own` says that we make the figure, as we do unless the user gives axes.
        self.width, self.axes, self.is_own = width, list(axes), not len(axes)
        self.zoom = max(1.0, mpl.rcParams["font.size"] / style.TYPE_SIZE)
        self._bars: list[Axes] = []  # the colour bars
        # What the user's axes held before, which must keep its size.
        self._earlier = {artist for panel in axes for artist in panel.get_children()}

    @property
    def is_narrow(self) -> bool:
        """Whether the figure is too narrow, for its type, to hold panels side by side."""
        return (self.width or style.PAGE) / self.zoom < fitting.NARROW

    def prefer_width(self, inches: float) -> None:
        """Take this width unless the user has chosen one. With larger type, it grows to a page."""
        self.width = self.width or min(inches * self.zoom, style.PAGE)

    def as_many_as_fit(self, usual: Sequence[str]) -> list[str]:
        return list(usual)[: len(self.axes) or None]

    def check_panels(self, count: int) -> None:
        if not self.is_own and len(self.axes) != count:
            raise InputError(
                f"ax: this figure has {counted(count, 'panel')}, so give as many axes, "
                f"not {len(self.axes)}"
            )

    def panels(
        self,
        count: int,
        height: float = 2.5,
        *,
        columns: int = 0,
        share_x: bool = False,
        square: bool = False,
    ) -> list[Axes]:
        """Return the user's axes, or make a figure whose rows of panels have this `height`.

        In a narrow figure the panels stand above each other. `square` ones, which have no axes to
        label, keep their columns and take their height from their width.
        `share_x` holds only if the panels end up in one column.
        """
        self.check_panels(count)
        self._is_square = square
        if not self.is_own:
            self.figure = self.axes[0].get_figure(root=True)
            return self.axes
        columns = 1 if self.is_narrow and not square else columns or usual_columns(count)
        rows, share_x = -(-count // columns), share_x and columns == 1
        width = self.width or style.PAGE
        height = width / columns + 0.3 * self.zoom if square else height * self.zoom
        self.figure = Figure(figsize=(width, rows * height + (0.3 * self.zoom if share_x else 0)))
        grid = self.figure.add_gridspec(rows, columns)
        for number in range(count):
            first = self.axes[0] if share_x and number else None
            self.axes.append(self.figure.add_subplot(grid[number], sharex=first))
        self._stacked = self.axes[:-1] if share_x else []  # these lose their horizontal labels
        return self.axes

    def colour_bar(self, colours: Any, beside: Sequence[Axes], label: str) -> None:
        self._bars.append(beside[0].figure.colorbar(colours, ax=list(beside), label=label).ax)
        self._bars[-1].minorticks_off()

    def finish(
        self,
        key: list[Any],
        heading: str,
        title: str = "",
        titles: Sequence[str] = (),
        *,
        warnings: Sequence[str] = (),
        key_columns: int = 6,
    ) -> Figure:
        """Add the key under its `heading`, the figure's title, and those of the panels.

        The user's axes have no room for the heading or the title, but they do get the `warnings`.
        """
        scales.label_log_axes([*self.axes, *self._bars])
        drawn = {artist for panel in self.axes for artist in panel.get_children()} - self._earlier
        for artist in (*drawn, *key):
            _enlarge(artist, self.zoom)
        if not self.is_own:
            for panel, text in zip(self.axes, titles, strict=False):
                panel.set_title(text)
            if key or warnings:
                look: dict[str, Any] = {"fontsize": "small", "title_fontsize": "small"}
                if self._is_square:  # a drawing fills its panel
                    look |= {"loc": "upper center", "bbox_to_anchor": (0.5, 0)}
                legend = self.axes[0].legend(handles=key, title="\n".join(warnings), **look)
                fitting.wrap(legend.get_title(), 0.9 * self.axes[0].bbox.width)
            return self.figure
        heading = "\n".join(filter(None, [heading, *warnings]))
        figure = self.figure
        for panel in self._stacked:
            panel.set_xlabel("")
            panel.tick_params(labelbottom=False)
        if len(self.axes) > 1:
            style.letter_panels(self.axes, titles)
            figure.align_ylabels(self.axes)
        elif titles:
            self.axes[0].set_title(titles[0])
        added: list[Any] = [figure.suptitle(title)] if title else []
        if key:
            where = {"loc": "outside lower center", "ncols": min(len(key), key_columns)}
            added.append(figure.legend(handles=key, title=heading, **where))
            added[-1].get_title().set_multialignment("center")
        elif heading:
            added.append(figure.supxlabel(heading, fontsize="small"))
        taller = sum(each.get_window_extent().height for each in added) / figure.dpi
        figure.set_figheight(figure.get_figheight() + taller)
        fitting.reflow(figure)
        if self.is_narrow:
            fitting.wrap_panel_texts(figure, self.axes)
        return figure


def _enlarge(artist: Artist, zoom: float) -> None:
    """Make symbols and lines grow with the type, except in sizes that the user has set."""
    if isinstance(artist, Line2D):
        for name, setting in _LINE_SIZES.items():
            size = getattr(artist, f"get_{name}")()
            if size != mpl.rcParams[setting] or style.is_usual(setting):
                artist.set(**{name: zoom * size})
    elif isinstance(artist, LineCollection):
        artist.set_linewidth([zoom * width for width in artist.get_linewidth()])
    elif isinstance(artist, PathCollection):
        artist.set_sizes(zoom**2 * artist.get_sizes())
