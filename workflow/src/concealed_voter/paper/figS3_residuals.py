"""Figure S3: how far simulation and formula are from the exact values, in Figures 3 and 5."""

from concealed_voter.paper.shared import errors, moments
from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, pd, style


def draw(*studies: DataFrame) -> Figure:
    figure = Figure(figsize=(style.PAGE, 5.0))
    noise, bias = figure.subplots(2, 2, sharex=True)
    key = []
    for cells in studies:
        model = cells.model.iloc[0]
        for number, (label, rate_set, marker, _) in enumerate(moments.rate_sets(cells)):
            look = style.model_look(model, marker=marker, linestyle="none")
            look["markerfacecolor"] = "none" if number % 2 else look["color"]
            key.append(key_entry(f"{model.upper()}, $N$ = {cells.agents.iloc[0]}, {label}", **look))
            for column, name in enumerate(errors.SYMBOL):
                noise[column].plot(rate_set.m, rate_set[f"z_{name}"], **look)
                bias[column].plot(rate_set.m, errors.formula_error(rate_set, name), **look)
    for column, symbol in enumerate(errors.SYMBOL.values()):
        errors.draw_noise_band(noise[column])
        noise[column].set(ylabel=f"error of ${symbol}$ / standard error")
        bias[column].axhline(0, color="black", linewidth=0.8, zorder=1)
        bias[column].set(ylabel=f"error of ${symbol}$ (%)", xlabel="initial $m$", xlim=(0, 1))
    titles = ["simulation against exact"] * 2 + ["formula against exact"] * 2
    style.letter_panels([*noise, *bias], titles)
    key.append(errors.band_key())
    figure.legend(handles=key, loc="outside lower center", ncols=3)
    errors.note_unsolved_cells(figure, pd.concat(studies))
    return figure
