"""Where results go. Networks have a folder of their own, laid out like the main one."""

from pathlib import Path

RESULTS, NETWORKS = "results", "results/networks"
FORMATS = ("pdf", "svg", "png")
PAGE = f"{RESULTS}/README.md"
# All that a summary holds if every study has times, and so has its rows in a table of its own.
BARE_HEADER = ["study", "cell", "method"]
# Set by `concealed-voter run`, to show a progress bar in place of Snakemake's own output.
QUIET_VARIABLE = "CONCEALED_VOTER_QUIET"
PAPER_TABLES = ("claims", "finite_size", "distributions", "transients", "unanimity")


def cells_folder(results: str) -> Path:
    return Path(results, "plan", "cells")


def raw_path(results: str, study: str) -> str:
    return f"{results}/raw/{study}.npz"


def table_path(results: str, name: str) -> str:
    return f"{results}/tables/{name}.csv"


def datapackage_path(results: str) -> str:
    return f"{results}/tables/datapackage.json"


def latex_path(results: str) -> str:
    return f"{results}/figures.tex"


def figure_paths(results: str, name: str) -> list[str]:
    return [f"{results}/figures/{name}.{suffix}" for suffix in FORMATS]
