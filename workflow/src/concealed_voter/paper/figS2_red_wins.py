"""Figure S2: red wins with probability m, in the cells of Figures S1, 3 and 5."""

from concealed_voter.paper.shared.deferred import DataFrame, Figure, key_entry, np, style
from concealed_voter.paper.shared.errors import band_key, draw_noise_band


def draw(*studies: DataFrame) -> Figure:
    figure = Figure(figsize=(style.PAGE, 3.1))
    direct, residual = figure.subplots(1, 2)
    direct.plot([0, 1], [0, 1], color="black", linewidth=0.8)
    draw_noise_band(residual)
    key = []
    for cells in studies:
        model = cells.model.iloc[0]
        look = style.model_look(model, markerfacecolor="none", linestyle="none")
        direct.errorbar(cells.m, cells.p_red, cells.p_red_se, elinewidth=0.6, **look)
        se = np.sqrt(cells.m * (1 - cells.m) / cells.runs)
        residual.plot(cells.m, (cells.p_red - cells.m) / se, **look)
        key.append(key_entry(f"{model.upper()}, $N$ = {cells.agents.iloc[0]}", **look))
    direct.set(xlabel="initial $m$", ylabel="$P$(red) ± 1 standard error", xlim=(0, 1), ylim=(0, 1))
    residual.set(xlabel="initial $m$", ylabel="($P$(red) − $m$) / standard error", xlim=(0, 1))
    style.letter_panels([direct, residual])
    key += [key_entry("$P$(red) = $m$"), band_key()]
    figure.legend(handles=key, loc="outside lower center", ncols=5)
    return figure
