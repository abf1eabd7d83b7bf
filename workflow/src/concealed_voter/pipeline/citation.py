"""For the user's own paper: a paragraph on methods, from the tables of a run, and BibTeX."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from concealed_voter import __version__
from concealed_voter.pipeline.receipts import versions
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
    """Return a paragraph on the models, software, methods and seed behind these summary rows.

    A row maps the names of a summary's columns to their text. Each method that some row has used
    gets a sentence, with the number of its cells and their ranges of sizes and runs.
    """
    models = [name for model, name in _MODELS.items() if any(row["model"] == model for row in rows)]
    found = ((name, version) for name, version in versions(PACKAGES).items() if version)
    used = ", ".join(f"{_NAMES.get(name, name.title())} {version}" for name, version in found)
    noun = "models" if len(models) > 1 else "model"
    sentences = [
        f"We studied the {in_words(models)} voter {noun} (Gastner, Oborny and Gulyás, 2018) "
        f"with concealed-voter {__version__} ({used})."
    ]
    for method, pattern in _METHODS.items():
        if own := [row for row in rows if _method_of(row) == method]:
            count = counted(len({row["cell"] for row in own}), "setting")
            cells = f"{count} (N = {_range_of(own, 'agents')})"
            sentence = f"{pattern.format(cells=cells)}, with {_range_of(own, 'runs')} runs each."
            sentences.append(sentence[0].upper() + sentence[1:])
    if pooled := [row for row in rows if row.get("realisations", "1") != "1"]:
        draws = _range_of(pooled, "realisations")
        sentences.append(f"Pooled values average over {draws} random draws of a setting.")
    if any(row.get("exact_mean") for row in rows):
        sentences.append("Exact values solve the equations of the lineages at the same finite N.")
    sentences.append(f"The seed was {rows[0]['seed']}, and errors are standard errors.")
    return " ".join(sentences)


def _method_of(row: Row) -> str:
    """Return a key of `_METHODS`. Only studies of consensus on networks have a column for it."""
    if "time" in row:
        return "long-run" if row["time"] == "inf" else "times"
    return row.get("method", "")


def _range_of(rows: list[Row], column: str) -> str:
    """Return the range of a column as in "10 to 1,000", or its one value if all rows agree."""
    low, high = (extreme(int(row[column]) for row in rows) for extreme in (min, max))
    return f"{low:,} to {high:,}" if high > low else f"{low:,}"
