# Every figure of Gastner, Oborny and Gulyás (2018), from scratch. See README.md.

import sys
from functools import partial
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# A checkout works without being installed.
sys.path.insert(0, str(Path(workflow.basedir, "workflow", "src")))

from concealed_voter.networks.pipeline.plan import NETWORK_FIGURES
from concealed_voter.pipeline import snakefile
from concealed_voter.pipeline.plan import FIGURES

plan, network_plan = snakefile.load_plans(workflow)
shell.prefix(snakefile.shell_prefix(workflow))


report: "workflow/report/workflow.rst"


# The first rule, and so the default target of a config that has only network studies.
rule networks:
    input:
        "results/networks/provenance.json",
        network_plan.outputs,


include: "workflow/rules/networks.smk"


if plan:

    include: "workflow/rules/simulate.smk"
    include: "workflow/rules/aggregate.smk"
    include: "workflow/rules/figures.smk"

    rule all:
        default_target: True
        input:
            "results/provenance.json",
            plan.outputs(),
            partial(snakefile.announce_cost, plan),

    rule studies:
        input:
            plan.study_outputs(),
            partial(snakefile.announce_cost, plan),


onsuccess:
    snakefile.announce_failed_claims(plan)
