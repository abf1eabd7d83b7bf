"""The one style of all figures, and how they are saved."""

import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from concealed_voter.support.files import atomic_write

# Widths in inches, at print size.
COLUMN, PAGE = 3.4, 7.0
TYPE_SIZE = 9  # points

# Okabe and Ito's palette, which colour-blind readers can tell apart.
RED, BLUE, GREEN, YELLOW = "#D55E00", "#0072B2", "#009E73", "#F0E442"
ORANGE, SKY, PINK = "#E69F00", "#56B4E9", "#CC79A7"
BROWN, GREY = "#7F3F00", "#8C8C8C"
PALETTE = (BLUE, RED, GREEN, PINK, ORANGE, SKY, BROWN, GREY)
MARKERS = ("^", "o", "s", "D", "v", "P", "X", "<")
DASHES = ("-", "--", ":", "-.")
COLOUR_MAP = "viridis"
_MODELS = {"bvm": (GREEN, "s"), "tlvm": (BLUE, "^"), "cvm": (RED, "o")}

SYMBOLS = {
    "agents": "$N$",
    "c": "$c$",
    "e": "$e$",
    "i": "$i$",
    "f": "$f$",
    "external": r"$\rho_R$",
    "internal": r"$\rho_r$",
    "both": r"$\rho_{Rr}$",
    "m": "$m$",
}
MOMENTS = {"mean": r"mean consensus time $\mu$", "sd": r"standard deviation $\sigma$"}

_SETTINGS = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],  # both come with matplotlib
    "mathtext.fontset": "stix",
    "font.size": TYPE_SIZE,
    "axes.titlesize": "medium",
    "figure.titlesize": "medium",
    "axes.titlelocation": "left",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "grid.color": "0.85",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.0,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.6,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 300,
    "pdf.fonttype": 42,  # TrueType: publishers refuse Type 3
    "svg.hashsalt": "concealed-voter",  # else the ids are random
}
_NO_DATES: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_SMALL_TYPE = ("xtick.labelsize", "ytick.labelsize", "legend.fontsize", "legend.title_fontsize")
_OUTPUT = ("savefig.", "pdf.", "ps.", "svg.", "pgf.")
# matplotlib has one set of settings for all threads, so they take turns.
SETTINGS_LOCK = threading.RLock()


@contextmanager
def house_style(own: dict[str, Any] | None = None, *, keep_output: bool = False) -> Iterator[None]:
    """Apply our settings, whatever the matplotlibrc says, and the user's `own` on top of them.

    With `keep_output`, what the user has set for saving and for the file formats stays.
    """
    own = own or {}
    small = dict.fromkeys(_SMALL_TYPE, float(own.get("font.size", TYPE_SIZE)) * 8 / 9)
    with SETTINGS_LOCK:
        now, usual = matplotlib.rcParams, matplotlib.rcParamsDefault
        output = [key for key in now if keep_output and key.startswith(_OUTPUT)]
        kept = {key: now[key] for key in output if now[key] != usual[key]}
        with matplotlib.style.context(["default", _SETTINGS | small | kept, own]):
            yield


def is_usual(setting: str) -> bool:
    """Whether one of matplotlib's settings has its default value or ours, and not a user's."""
    usual = (matplotlib.rcParamsDefault[setting], _SETTINGS.get(setting))
    return matplotlib.rcParams[setting] in usual


def save(figure: Figure, paths: Iterable[str]) -> None:
    """Write the figure to each path, in the format of its suffix and without a date in the file."""
    # Without the setting, matplotlib would put a layout engine back after each format.
    with warnings.catch_warnings(), matplotlib.rc_context({"figure.constrained_layout.use": False}):
        warnings.simplefilter("once")  # such as a glyph that the fonts lack
        # Lay out once, so that all formats agree.
        figure.draw_without_rendering()
        figure.set_layout_engine(None)
        for path in paths:
            kind = Path(path).suffix[1:]
            metadata = _NO_DATES.get(kind)
            if kind == "png" and hasattr(figure, "caption"):  # the page and the report read it
                metadata = {"Description": f"{figure.caption}\n"}
            with atomic_write(path) as file:
                figure.savefig(file, format=kind, metadata=metadata)


def letter_panels(panels: Iterable[Axes], titles: Iterable[str] = ()) -> None:
    """Title the panels (a), (b), …, each followed by its text in `titles`."""
    titles = iter(titles)
    for letter, panel in zip(ascii_lowercase, panels, strict=False):
        panel.set_title(rf"$\mathbf{{({letter})}}$  {next(titles, '')}".rstrip())
        for axis, ends in ((panel.xaxis, panel.get_xlim()), (panel.yaxis, panel.get_ylim())):
            formatter = axis.get_major_formatter()
            # For ×10⁶ in place of 1e6. Only where needed: typesetting every tick is slow.
            if isinstance(formatter, ScalarFormatter) and not 1e-3 < max(map(abs, ends)) < 1e5:
                formatter.set_useMathText(True)


def plain_log_ticks(axis: Axis, *digits: int) -> None:
    """Label a logarithmic axis in plain numbers, at these digits times each power of ten."""
    axis.set(major_locator=LogLocator(subs=digits), major_formatter="{x:g}")
    axis.set_minor_formatter(NullFormatter())


def model_look(model: str, **more: Any) -> dict[str, Any]:
    colour, marker = _MODELS.get(model.lower(), (GREY, "D"))
    return {"color": colour, "marker": marker} | more


def key_entry(label: str, **look: Any) -> Line2D:
    """Return an entry for a legend: a black marker or line, unless `look` says otherwise."""
    defaults: dict[str, Any] = {"color": "black", "linestyle": "none" if "marker" in look else "-"}
    return Line2D([], [], label=label, **defaults | look)


def number_text(value: float) -> str:
    """Return a number as text: 1/16 for 0.0625, but 0.3 for 0.3."""
    fraction = Fraction(value)
    is_unit = fraction.numerator == 1 and fraction.denominator <= 64
    return str(fraction) if is_unit else f"{value:.4g}"


def rates_text(c: float, e: float, i: float) -> str:
    return f"$(c, e, i)$ = ({', '.join(map(number_text, (c, e, i)))})"


def as_text(text: str, width: int = 70) -> str:
    """Return a user's text on one line, cut to `width`, and safe from being read as a formula."""
    text = "".join(char for char in " ".join(text.split()) if char.isprintable())
    return (text if len(text) <= width else text[: width - 1] + "…").replace("$", r"\$")
