"""One Markdown page with every figure and its caption, the verdicts, and links to the tables."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from concealed_voter.pipeline.layout import PAPER_TABLES, RESULTS
from concealed_voter.pipeline.record.captions import (
    Captioned,
    captioned_figures,
    report_caption,
    study_caption,
)
from concealed_voter.pipeline.record.citation import for_your_paper

_TABLES = rf"(networks/)?tables/(summary|{'|'.join(PAPER_TABLES)})\.csv"
_FOR_COLLEAGUES = {
    "datapackage.json": "The type and meaning of each column in the tables of that folder.",
    "figures.tex": "These figures with their captions, for LaTeX.",
}


def contents(files: list[str], titles: dict[str, str], apart: dict[str, str]) -> dict[str, Any]:
    """Return the arguments of `page` for these files.

    `titles` names the user's own figures, by their PNG files. `apart` has the name of each study
    whose rows are in no summary, by the path of its table.
    """
    names, tables = [path.removeprefix(f"{RESULTS}/") for path in files], []
    for path, name in zip(files, names, strict=True):
        if path in apart:
            tables.append((name, f"The study {_as_text(apart[path])}, whose rows no summary has."))
        elif re.fullmatch(_TABLES, name):
            prefix = "network_" if name.startswith("networks") else ""
            tables.append((name, _as_markdown(report_caption(prefix + Path(name).stem))))
        elif Path(name).name in _FOR_COLLEAGUES:
            tables.append((name, _FOR_COLLEAGUES[Path(name).name]))
    return {
        "figures": captioned_figures(RESULTS, files, titles),
        "tables": tables,
        "summaries": [name for name in names if re.search(r"tables/(summary.csv|studies/)", name)],
        "judged": f"{RESULTS}/claims.md" in files,
    }


def page(
    results: Path,
    *,
    figures: list[Captioned],
    tables: list[tuple[str, str]],
    summaries: list[str],
    judged: bool,
    link: Callable[[str], str] = str,
) -> str:
    """Return the Markdown of the page that shows the folder `results`.

    The paragraph on methods rests on the `summaries`. If `judged`, there are verdicts to show.
    `link` turns a path into the address that the page links to.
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
        title, caption = _as_text(title), _as_markdown(caption) or study_caption(results / name)
        image = f'<img src="{link(name)}" alt="{title}" width="{_shown_width(results / name)}">'
        lines += [f"## {title}", "", image, "", caption, ""]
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
    """Return the width in pixels at which 7 inches at 300 dpi fill GitHub's column."""
    return round(0.4 * int.from_bytes(png.read_bytes()[16:20]))  # where a PNG has its width


def _as_markdown(rst: str) -> str:
    return re.sub(r":(sub|sup):`(.*?)`", r"<\1>\2</\1>", rst.replace("\\ ", ""))


def _as_text(text: str) -> str:
    """Return a user's text on one line, with nothing that Markdown or HTML would act on."""
    return re.sub(r"[^\w ,'?()-]|_", lambda found: f"&#{ord(found[0])};", " ".join(text.split()))
