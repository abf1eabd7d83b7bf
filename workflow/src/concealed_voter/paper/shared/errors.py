"""What Figures S2 to S4 share: each shows how far something is from the exact answer."""

from concealed_voter.paper.shared.deferred import Axes, DataFrame, Figure, Series, patches

SYMBOL = {"mean": r"\mu", "sd": r"\sigma"}
_BAND = "0.91"


def formula_error(cells: DataFrame, name: str) -> Series:
    """Return the formula's relative error in "mean" or "sd", in per cent."""
    return 100 * (cells[f"theory_{name}"] / cells[f"exact_{name}"] - 1)


def draw_noise_band(panel: Axes) -> None:
    panel.axhspan(-2, 2, color=_BAND, linewidth=0, zorder=0)
    panel.axhline(0, color="black", linewidth=0.8, zorder=1)


def band_key() -> "patches.Patch":
    return patches.Patch(color=_BAND, label="± 2 standard errors")


def note_unsolved_cells(figure: Figure, cells: DataFrame) -> None:
    if missing := cells.exact_mean.isna().sum():
        figure.suptitle(f"{missing} of {len(cells)} cells have no exact value", fontsize=9)
