"""One Markdown page with every figure and its caption, the verdicts, and links to the tables."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from concealed_voter.pipeline.citation import for_your_paper
from concealed_voter.pipeline.layout import PAPER_TABLES, RESULTS
from concealed_voter.support.sources import WORKFLOW

_TABLES = rf"(networks/)?tables/(summary|{'|'.join(PAPER_TABLES)})\.csv"


def contents(files: list[str], titles: dict[str, str]) -> dict[str, Any]:
    """Return the arguments of `page` for these files. `titles` names the user's own figures."""
    figures, tables = [], []
    for path in files:
        name, stem = path.removeprefix(f"{RESULTS}/"), Path(path).stem
        if path in titles:
            figures.append((name, _as_text(titles[path]), ""))
        elif path.endswith(".png"):
            figures.append((name, f"Figure {stem.partition('_')[0][3:]}", _caption(stem)))
        elif re.fullmatch(_TABLES, name):
            caption = _caption(f"network_{stem}" if name.startswith("networks") else stem)
            tables.append((name, caption))
    names = (path.removeprefix(f"{RESULTS}/") for path in files)
    summaries = [name for name in names if re.search(r"tables/(summary|studies/.*)\.csv$", name)]
    judged = f"{RESULTS}/claims.md" in files
    return {"figures": figures, "tables": tables, "summaries": summaries, "judged": judged}


def page(
    results: Path,
    *,
    figures: list[tuple[str, str, str]],
    tables: list[tuple[str, str]],
    summaries: list[str],
    judged: bool,
    link: Callable[[str], str] = str,
) -> str:
    """Return the page's text.

    A figure is its path, title and caption, and a table its path and caption. `link` turns such a
    path into the address that the page links to.
    """
    lines = ["# Results", ""]
    if judged:
        lines += [
            "A reproduction of Gastner, Oborny and Gulyás (2018). Equation numbers are theirs.",
            "",
            *(f"{line}\n" for line in verdict_lines(results)),
            f"They are [below](#verdicts), and in full in [claims.md]({link('claims.md')}).",
            "",
        ]
    for name, title, caption in figures:
        image = f'<img src="{link(name)}" alt="{title}" width="{_shown_width(results / name)}">'
        lines += [f"## {title}", "", image, "", caption or _own_caption(results / name), ""]
    if judged:
        lines += ["## Verdicts", "", "| Model | Claim | Verdict |", "|---|---|---|"]
        lines += [*_verdict_rows(results), ""]
    lines += ["## Tables", "", "| File | Content |", "|---|---|"]
    lines += [f"| [{link(name)}]({link(name)}) | {caption} |" for name, caption in tables]
    if summaries:
        lines += ["", *for_your_paper(results / name for name in summaries)]
    return "\n".join(lines) + "\n"


def verdict_lines(results: Path) -> list[str]:
    """Return the lines of claims.md that name the failed claims and that count the verdicts."""
    text = (results / "claims.md").read_text("utf-8")
    return re.findall(r"^(?:> \*\*FAILED|Of \d+ claims).*$", text, re.MULTILINE)


def _verdict_rows(results: Path) -> list[str]:
    rows, model = [], ""
    for line in (results / "claims.md").read_text("utf-8").splitlines():
        if line.startswith("## "):
            model = line[3:]
        elif line.startswith("| ") and not line.startswith("| Claim |"):
            claim, *_, verdict = line[2:-2].split(" | ")
            rows.append(f"| {model} | {claim} | {verdict} |")
    return rows


def _shown_width(png: Path) -> int:
    """Return the width to show, in pixels, such that 7 inches at 300 dpi fill GitHub's column."""
    return round(0.4 * int.from_bytes(png.read_bytes()[16:20]))


def _own_caption(png: Path) -> str:
    """Return a study's caption. It depends on what was drawn, so the PNG file holds it."""
    return png.read_bytes().partition(b"tEXtDescription\0")[2].partition(b"\n")[0].decode()


def _caption(name: str) -> str:
    """Return a caption of the report, turned from reStructuredText into Markdown."""
    text = " ".join((WORKFLOW / "workflow/report" / f"{name}.rst").read_text("utf-8").split())
    return re.sub(r":(sub|sup):`(.*?)`", r"<\1>\2</\1>", text.replace("\\ ", ""))


def _as_text(text: str) -> str:
    """Return a user's text on one line, with nothing that Markdown or HTML would act on."""
    return re.sub(r"[^\w ,'?()-]|_", lambda found: f"&#{ord(found[0])};", " ".join(text.split()))
