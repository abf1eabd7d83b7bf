"""The worked examples print what the manual shows, and make its figures and its notebook."""

import re
import runpy
from contextlib import nullcontext

import nbformat
import pytest
from PIL import Image

from pipeline_runs import ROOT

pytestmark = [pytest.mark.xdist_group("simulators"), pytest.mark.filterwarnings("error")]

MAKE = runpy.run_path(str(ROOT / "docs/examples/make.py"))
PAGE = MAKE["PAGE"].read_text("utf-8")
FIGURES = re.findall(r"!\[.*\]\(examples/(.*)\)", PAGE)


@pytest.mark.parametrize(
    ("example", "figure"), list(zip(MAKE["examples"](PAGE), FIGURES, strict=True)), ids=FIGURES
)
def test_an_example(example, figure, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    program, shown = example
    [section] = (each for each in PAGE.split("\n## ") if program in each)
    caution = pytest.warns(UserWarning, match="^the predicted times may be far off")
    with caution if "`sweep` warns" in section else nullcontext():
        assert MAKE["output_of"](program) == shown != "", "run `make docs`"
    with Image.open(tmp_path / figure) as image:
        assert figure.endswith(image.format.lower())
        assert image.format == "PNG" or image.n_frames > 1
    assert (tmp_path / figure).stat().st_size < 300_000


def test_the_notebook_is_valid_and_in_step_with_the_page():
    text = MAKE["NOTEBOOK"].read_text("utf-8")
    assert text == MAKE["notebook"](PAGE), "run `make docs`"
    nbformat.validate(book := nbformat.reads(text, as_version=4))
    assert book.cells[1].source.endswith('y=["median", "q95"])')  # so the figure is shown
