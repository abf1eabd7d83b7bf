"""The `Figure` that `plot` and `draw` return."""

import io
from typing import Any, cast

from matplotlib.figure import Figure

from concealed_voter.figures.style import house_style


class StyledFigure(Figure):
    """A figure that applies its style whenever it is drawn or saved.

    matplotlib reads some settings only at that moment, long after `plot` has returned.
    """

    _own_style: dict[str, Any] | None = None

    @classmethod
    def of(cls, figure: Figure, own_style: dict[str, Any] | None = None) -> "StyledFigure":
        figure.__class__ = cls
        figure._own_style = own_style
        return cast(StyledFigure, figure)

    def draw(self, renderer: Any) -> None:
        with house_style(self._own_style, keep_output=True):
            super().draw(renderer)

    def get_tightbbox(self, *arguments: Any, **options: Any) -> Any:
        with house_style(self._own_style, keep_output=True):
            return super().get_tightbbox(*arguments, **options)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with house_style(self._own_style, keep_output=True):
            super().savefig(*arguments, **options)

    def show(self, warn: bool = True) -> None:
        """Hand the figure to pyplot and call its `show`, which in a script waits for the window."""
        import matplotlib.pyplot as plt  # slow to import, and it chooses a backend

        if not any(plt.figure(number) is self for number in plt.get_fignums()):
            plt.figure(FigureClass=lambda *_, **__: self)
        plt.show()

    def _repr_png_(self) -> bytes:
        """Return the image that a notebook shows, whether or not pyplot has been imported."""
        self.savefig(image := io.BytesIO(), format="png", dpi=120)
        return image.getvalue()
