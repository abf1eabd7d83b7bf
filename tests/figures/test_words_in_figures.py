"""Titles, keys and captions claim no more than the table holds."""

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import concealed_voter as cv
from concealed_voter.figures.arrangement import arrange
from concealed_voter.figures.glyphs import one_note_on_missing_glyphs
from concealed_voter.figures.predictions import Predictions
from concealed_voter.paper import figure_module

pytestmark = pytest.mark.xdist_group("simulators")


@pytest.fixture(scope="module")
def ring():
    return cv.sweep(
        network="ring(agents=6)", red_zealots=[0, 1, 2], blue_zealots=1, times=[1], runs=4
    )


def test_a_start_is_titled_as_it_was_set_and_the_key_counts_the_agents(ring):
    arranged = arrange(ring)
    assert r"$\rho_R(0)$ = 1/2, $\rho_r(0)$ = 1/2" in arranged.constants()
    assert arranged.notes[-1].endswith("rounded to whole agents: 2 of 5, 2 of 4 and 2 of 3")


@pytest.mark.parametrize(
    "name", ["fig3_tlvm_consensus_time", "fig5_cvm_consensus_time", "figS1_bvm_consensus_time"]
)
def test_the_papers_figures_say_where_the_theory_is_doubtful(name):
    cells = cv.sweep(model=name.split("_")[1], agents=8, external=[0.25, 0.5], runs=4, exact=False)

    def key(cautions):
        legend = figure_module(name).draw(cells.assign(theory_caution=cautions)).legends[0]
        return " ".join(text.get_text() for text in (legend.get_title(), *legend.texts))

    assert "theory doubtful in 1 of 2 cells" in key(["N is too small", None])
    assert "doubt" not in key(["", float("nan")])


@pytest.mark.parametrize(
    ("cautions", "dashes"),
    [
        (["slow", "slow"], "*m*, the exact chance that red wins"),
        (["slow", ""], "the prediction from the meeting time, but for P(red) the exact chance *m*"),
    ],
)
def test_the_chance_of_red_is_not_credited_to_the_meeting_time(cautions, dashes):
    cells = cv.sweep(network="ring(agents=6)", e=[1, 2], runs=4)
    arranged = arrange(cells.assign(theory_caution=cautions, theory_allowance=0.0), [])
    predictions, panel = Predictions(arranged), Figure().subplots()
    for name in ("p_red", "mean"):
        predictions.along_axis(panel, arranged.cells, name, "black")
    good, doubtful = predictions.explained(["p_red", "mean"])[1]
    assert good == f"Dashes are {dashes}."
    assert doubtful.startswith("Question marks are the prediction from the meeting time, where")


@pytest.mark.filterwarnings("default:Glyph")
def test_characters_that_the_font_lacks_get_one_note(capsys, caplog, recwarn):
    figure = Figure(figsize=(1, 1))
    figure.text(0, 0, "中")
    figure.text(0, 0, "文 $x$")
    with one_note_on_missing_glyphs("figures/mine.pdf"):
        FigureCanvasAgg(figure).draw()
    [note] = capsys.readouterr().out.splitlines()
    assert note.startswith("notice: figures/mine: the font lacks 中 文,")
    assert not caplog.records and not recwarn.list
