"""The arguments `width`, `style` and `ax`, which `plot` and `draw` have in common."""

import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from concealed_voter.figures.sheet import Sheet
from concealed_voter.figures.style import SETTINGS_LOCK, house_style
from concealed_voter.figures.styled import StyledFigure
from concealed_voter.study.keys import check_setting, parse_width, read_style_file
from concealed_voter.support.errors import InputError, located


class Canvas:
    def __init__(self, width: Any = None, style: Any = None, ax: Any = None) -> None:
        with located("width"):
            self.inches = 0 if width is None else float(parse_width(str(width)))
        with located("style"):
            self.settings = _read_style(style)
        if ax is not None and (width is not None or style is not None):
            raise InputError("ax: your figure has its own width and style; leave those two out")
        self.axes = _read_axes(ax)

    def check_panels(self, count: int) -> None:
        Sheet(axes=self.axes).check_panels(count)

    def show(self, drawing: Callable[..., Figure]) -> Figure:
        if self.axes:
            with SETTINGS_LOCK:
                return drawing(sheet=Sheet(axes=self.axes))
        with house_style(self.settings):
            return StyledFigure.of(drawing(sheet=Sheet(self.inches)), self.settings)


def _read_style(style: Any) -> dict[str, Any]:
    if isinstance(style, str | os.PathLike):
        return read_style_file(os.fspath(style))
    if not (style is None or isinstance(style, Mapping)):
        raise InputError("expected a .mplstyle file, or settings such as {'font.size': 8}")
    for key, value in (style or {}).items():
        check_setting(str(key), value)
    return dict(style or {})


def _read_axes(ax: Any) -> list[Axes]:
    if ax is None:
        return []
    axes = list(np.ravel(ax)) if isinstance(ax, np.ndarray) or not np.iterable(ax) else list(ax)
    if not axes or not all(isinstance(each, Axes) for each in axes):
        raise InputError("ax: expected matplotlib's Axes, or a list with one for each panel")
    return axes
