"""The titles and captions of figures, which the page of results and `figures.tex` share."""

from pathlib import Path

from concealed_voter.support.sources import WORKFLOW

# The path of a figure's PNG file within its folder of results, its title, and its caption in
# reStructuredText. A user's study has a blank caption here, since only its PNG file knows it.
Captioned = tuple[str, str, str]


def captioned_figures(results: str, files: list[str], titles: dict[str, str]) -> list[Captioned]:
    """Return the PNG files' figures. `titles` has those of the user's own, by their files."""
    figures = []
    for path in files:
        name, stem = path.removeprefix(f"{results}/"), Path(path).stem
        if path in titles:
            figures.append((name, titles[path], ""))
        elif path.endswith(".png"):
            number = stem.partition("_")[0].removeprefix("fig")
            figures.append((name, f"Figure {number}", report_caption(stem)))
    return figures


def report_caption(name: str) -> str:
    return " ".join((WORKFLOW / "workflow/report" / f"{name}.rst").read_text("utf-8").split())


def study_caption(png: Path) -> str:
    """Return a study's caption. It depends on what was drawn, so the PNG file holds it."""
    after_its_key = png.read_bytes().partition(b"tEXtDescription\0")[2]
    return after_its_key.partition(b"\n")[0].decode("latin-1")
