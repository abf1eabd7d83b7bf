"""For the user's own paper: a paragraph on methods, from the tables of a run, and BibTeX."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from concealed_voter import __version__
from concealed_voter.pipeline.record.receipts import versions
from concealed_voter.study.options import ZEALOTS
from concealed_voter.study.settings import RATES, read_settings
from concealed_voter.support.errors import counted, in_words

_NAMES = {"numpy": "NumPy", "numba": "Numba", "scipy": "SciPy", "networkx": "NetworkX"}
PACKAGES = (*_NAMES, "snakemake")
Row = dict[str, str]

_MODELS = {"bvm": "basic", "tlvm": "two-layered", "cvm": "concealed"}
# By what `_method_of` makes of a row.
_METHODS = {
    "": "on the complete graph, we simulated {cells} to consensus by exact stochastic simulation",
    "forward": "agent by agent, we simulated {cells} to consensus by exact stochastic simulation",
    "ancestry": "agent by agent, we estimated the mean and standard deviation of the consensus "
    "time for {cells} by tracing coalescing lineages backwards in time",
    "times": "we followed the opinions over time in {cells} by exact stochastic simulation",
    "long-run": "we drew the opinions in the long run exactly for {cells}, by tracing coalescing "
    "lineages back to the closed sets of opinions",
}
_BIBTEX = r"""@article{gastner2018consensus,
  author  = {Gastner, Michael T. and Oborny, Be{\'a}ta and Guly{\'a}s, M{\'a}t{\'e}},
  title   = {Consensus time in a voter model with concealed and publicly expressed opinions},
  journal = {Journal of Statistical Mechanics: Theory and Experiment},
  year    = {2018},
  pages   = {063401},
  doi     = {10.1088/1742-5468/aac14a}
}

@misc{concealedvoter,
  author       = {{The concealed-voter contributors}},
  title        = {concealed-voter: exact simulation and theory of the concealed voter model},
  howpublished = {Software, version VERSION}
}"""


def for_your_paper(tables: Iterable[Path]) -> list[str]:
    """Return the section on methods and citing, as lines of Markdown.

    `tables` are the run's summaries, which may repeat each other's rows.
    """
    texts = (io.StringIO(path.read_text("utf-8")) for path in tables)
    rows = [row for text in texts for row in csv.DictReader(text)]
    bibtex = _BIBTEX.replace("VERSION", __version__)
    return ["## For your own paper", "", _methods_paragraph(rows), "", "```bibtex", bibtex, "```"]


def _methods_paragraph(rows: list[Row]) -> str:
    models = [name for model, name in _MODELS.items() if any(row["model"] == model for row in rows)]
    found = ((name, version) for name, version in versions(PACKAGES).items() if version)
    used = ", ".join(f"{_NAMES.get(name, name.title())} {version}" for name, version in found)
    noun = "models" if len(models) > 1 else "model"
    sentences = [
        f"We studied the {in_words(models)} voter {noun} (Gastner, Oborny and Gulyás, 2018) "
        f"with concealed-voter {__version__} ({used})."
    ]
    if extensions := _extensions(rows):
        sentences.append(
            "Their model has identical agents on the complete graph, and we extended it by "
            f"{in_words(extensions)}."
        )
    for method, pattern in _METHODS.items():
        if own := [row for row in rows if _method_of(row) == method]:
            cells = f"{counted(_count_settings(own), 'setting')} (N = {_range_of(own, 'agents')})"
            sentence = f"{pattern.format(cells=cells)}, {_effort(own)}."
            sentences.append(sentence[0].upper() + sentence[1:])
    if any(map(_has_draws, rows)):
        sentences.append("Pooled values average over the draws of a setting.")
    if any(row.get("exact_mean") for row in rows):
        sentences.append("Exact values solve the equations of the lineages at the same finite N.")
    sentences.append(f"The seed was {rows[0]['seed']}, and errors are standard errors.")
    return " ".join(sentences)


def _extensions(rows: list[Row]) -> list[str]:
    used = set()
    for row, settings in zip(rows, map(read_settings, rows), strict=True):
        is_used = {
            "other networks": not settings.get("network", "complete(").startswith("complete("),
            "unequal rates": any(
                isinstance(settings.get(rate), str) and float(row.get(f"{rate}_spread") or 0)
                for rate in RATES
            ),
            "zealots": any(map(settings.get, ZEALOTS)),
            "private talk between friends": float(row.get("f") or 0),
        }
        used |= {name for name in is_used if is_used[name]}
    return [name for name in is_used if name in used]


def _count_settings(rows: list[Row]) -> int:
    """Return the number of settings. Two may share a cell, and summaries may repeat a row."""
    firsts = (row for row in rows if row.get("realisation", "1") == "1")
    return len({(row["cell"], row.get("network") and row.get("settings")) for row in firsts})


def _has_draws(row: Row) -> bool:
    """Return whether the row's setting has several realisations, with something random in them."""
    return row.get("realisations", "1") != "1" and row.get("drawn") != ""


def _effort(rows: list[Row]) -> str:
    """Return a phrase for the draws and runs of these rows' settings, as in "with 50 runs each".

    If nothing in a setting is random, its realisations are just more runs.
    """
    drawn, phrases = [row for row in rows if _has_draws(row)], {}
    fixed = [
        row | {"runs": str(int(row["runs"]) * int(row.get("realisations", 1)))}
        for row in rows
        if not _has_draws(row)
    ]
    if fixed:
        phrases[f"with {_range_of(fixed, 'runs')} runs each"] = fixed
    if drawn:
        draws, runs = _range_of(drawn, "realisations"), _range_of(drawn, "runs")
        phrases[f"with {draws} random draws each and {runs} runs per draw"] = drawn
    if len(phrases) == 1:
        return next(iter(phrases))
    return ", and ".join(f"{_count_settings(own):,} of them {how}" for how, own in phrases.items())


def _method_of(row: Row) -> str:
    """Return a key of `_METHODS`. Only studies of consensus on networks have a column for it."""
    if "time" in row:
        return "long-run" if row["time"] == "inf" else "times"
    return row.get("method", "")


def _range_of(rows: list[Row], column: str) -> str:
    low, high = (extreme(int(row[column]) for row in rows) for extreme in (min, max))
    return f"{low:,} to {high:,}" if high > low else f"{low:,}"
