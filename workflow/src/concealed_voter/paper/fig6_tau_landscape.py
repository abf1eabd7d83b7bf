"""Figure 6: the CVM's slow-down τ over e/c and i/c, from equation (31). Nothing is simulated."""

from fractions import Fraction
from operator import itemgetter
from typing import Any

from concealed_voter.paper.shared.deferred import (
    Axes,
    Figure,
    cm,
    colors,
    landscape,
    np,
    style,
    ticker,
)
from concealed_voter.study.options import parse_positive
from concealed_voter.study.requests import Option
from concealed_voter.study.schema import Section
from concealed_voter.support.errors import InputError

Interval = tuple[float, float]


def _parse_interval(value: Any) -> list[Fraction]:
    ends = [parse_positive(end) for end in value] if isinstance(value, list) else []
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError("expected [lowest, highest]")
    return ends


KEYS = {
    "figure6": Section(
        "The landscape of τ in the CVM. The ranges are ours.",
        e_over_c=Option("lowest and highest", _parse_interval, "[0.01, 100]", compound=True),
        i_over_c=Option("lowest and highest", _parse_interval, "[0.01, 100]", compound=True),
    )
}
drawing_options = itemgetter("figure6")


def draw(*, e_over_c: list[str], i_over_c: list[str]) -> Figure:
    """Draw τ as a surface and as a map. Each argument has its lowest and highest value."""
    e_range, i_range = ((float(Fraction(a)), float(Fraction(b))) for a, b in (e_over_c, i_over_c))
    figure = Figure(figsize=(style.PAGE, 3.2), layout="none")  # layout engines miss 3-D labels
    _draw_surface(figure.add_axes((0.06, 0.06, 0.42, 0.93), projection="3d"), e_range, i_range)
    panel = figure.add_axes((0.565, 0.14, 0.345, 0.77))
    colours = _draw_map(panel, e_range, i_range)
    bar = figure.colorbar(colours, cax=figure.add_axes((0.925, 0.14, 0.014, 0.77)))
    bar.ax.set_title(landscape.TAU, loc="center")
    for letter, x in (("a", 0.02), ("b", 0.565)):
        figure.text(x, 0.94, rf"$\mathbf{{({letter})}}$")
    return figure


def _draw_map(panel: Axes, e_range: Interval, i_range: Interval) -> "cm.ScalarMappable":
    e, i, tau = landscape.tau_grid(e_range, i_range, 161)
    norm = colors.LogNorm(1, max(tau.max(), 1.1))
    panel.set(xscale="log", yscale="log", xlabel="$e/c$", ylabel="$i/c$")
    colours = style.COLOUR_MAP
    panel.pcolormesh(e, i, tau, norm=norm, cmap=colours, shading="gouraud", rasterized=True)
    landscape.draw_contours(panel, e_range, i_range)
    panel.spines[:].set_visible(True)
    return cm.ScalarMappable(norm, colours)


def _draw_surface(panel: Any, e_range: Interval, i_range: Interval) -> None:
    # 3-D axes have no logarithmic scale that works with surfaces, so we plot the logarithms.
    e, i, tau = np.log10(landscape.tau_grid(e_range, i_range, 33))
    norm = colors.Normalize(0, max(tau.max(), np.log10(1.1)))
    look = {"edgecolor": (0, 0, 0, 0.25), "linewidth": 0.15, "rstride": 1, "cstride": 1}
    panel.plot_surface(e, i, tau, cmap=style.COLOUR_MAP, norm=norm, **look)
    axes = (panel.xaxis, panel.yaxis, panel.zaxis)
    names = ("$e/c$", "$i/c$", landscape.TAU)
    for axis, name, values in zip(axes, names, (e, i, tau), strict=True):
        axis.set_rotate_label(False)
        axis.set_label_text(name)
        axis.labelpad = -1
        axis.set_major_locator(ticker.MaxNLocator(4, integer=np.ptp(values) >= 2))
        axis.set_major_formatter(_power_of_ten)
        axis.set_tick_params(pad=-1)
        axis.pane.set(facecolor="white", edgecolor="0.5")
    # A margin keeps the two tick labels at the front corner apart.
    panel.margins(x=0.06, y=0.06)
    panel.set(zlim=(0, norm.vmax))
    panel.set_box_aspect((1, 1, 0.85), zoom=0.95)
    panel.view_init(elev=31, azim=38)  # the peak is at the front left, as in the paper's text


def _power_of_ten(exponent: float, _position: int) -> str:
    return f"$10^{{{exponent:.0f}}}$" if exponent == round(exponent) else f"{10**exponent:.3g}"
