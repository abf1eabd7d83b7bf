# Every figure of Gastner, Oborny and Gulyás (2018), from scratch. See README.md, and
# docs/architecture.md for the way from batches to raw runs, summaries and figures.

import re
import sys

from snakemake import __version__ as snakemake_version

if not (9, 27) <= tuple(map(int, re.findall(r"\d+", snakemake_version)[:2])) < (10, 0):
    sys.exit(
        f"error: this workflow needs Snakemake 9.27 or a later 9.x, not {snakemake_version}; "
        "install one with: pip install 'snakemake>=9.27,<10'"
    )


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"


rule all:
    """The paper's figures, tables and claims, and all of your own studies."""
    input:
        plan.shown_results,
        "results/README.md",
        "results/figures.tex",
        plan.records,


rule studies:
    """Your own studies alone, without the joint summary, the page and the provenance."""
    input:
        plan.own_results,


rule networks:
    """Figures N1 to N6, and your own network studies."""
    input:
        partial(plan.results_in, "results/networks"),
        "results/networks/provenance.json",
        "results/networks/tables/datapackage.json",
        "results/networks/figures.tex",


include: "workflow/rules/simulate.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/record.smk"
