"""Libraries and modules that are slow to import, and are therefore imported at their first use.

Planning a run reads every figure's keys and cells, but draws nothing. A figure's module takes
these names from here, and uses them as usual inside its functions. Outside a function, or in a
function's annotations, a name with a dot such as `style.RED` would set off the import at once.
"""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any


class Deferred:
    """A stand-in for a module, or for a class or function in it, named as "module:name"."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):  # Python's own tools probe for these, and need no import
            raise AttributeError(attribute)
        return getattr(resolve_name(self._name), attribute)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return resolve_name(self._name)(*arguments, **keywords)


if TYPE_CHECKING:  # the type checker sees the real things
    import numpy as np
    import pandas as pd
    from matplotlib import cm, colors, patches, ticker
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame, Series

    from concealed_voter.figures import landscape, parts, style
    from concealed_voter.figures.style import key_entry
    from concealed_voter.theory import kimura, spectrum
else:
    np, pd = Deferred("numpy:"), Deferred("pandas:")
    DataFrame, Series = Deferred("pandas:DataFrame"), Deferred("pandas:Series")
    cm, colors = Deferred("matplotlib.cm:"), Deferred("matplotlib.colors:")
    patches, ticker = Deferred("matplotlib.patches:"), Deferred("matplotlib.ticker:")
    Axes, Figure = Deferred("matplotlib.axes:Axes"), Deferred("matplotlib.figure:Figure")
    landscape = Deferred("concealed_voter.figures.landscape:")
    parts = Deferred("concealed_voter.figures.parts:")
    style = Deferred("concealed_voter.figures.style:")
    key_entry = Deferred("concealed_voter.figures.style:key_entry")
    kimura = Deferred("concealed_voter.theory.kimura:")
    spectrum = Deferred("concealed_voter.theory.spectrum:")
