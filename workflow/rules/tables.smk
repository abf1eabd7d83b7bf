# From batches to raw runs, summaries and verdicts.


localrules:
    gather_runs,
    summarise_study,
    join_summaries,
    join_network_summaries,
    tabulate_finite_size,
    judge_claims,


rule gather_runs:
    """Check a study's batches, and join them into its raw runs."""
    input:
        batches=plan.batch_files,
        settings=settings.gather_runs,
    output:
        "{results}/raw/{study}.npz",
    log:
        "{results}/logs/gather_runs/{study}.log",
    conda:
        ENVIRONMENT
    shell:
        job("gather_runs --batches {input.batches:q}")


rule summarise_study:
    """One row for each cell of a study."""
    input:
        runs="{results}/raw/{study}.npz",
        exact=plan.exact_files,
        settings=settings.summarise_study,
    output:
        "{results}/tables/studies/{study}.csv",
    log:
        "{results}/logs/summarise_study/{study}.log",
    conda:
        ENVIRONMENT
    shell:
        job("summarise_study --runs {input.runs:q} --exact {input.exact:q}")


rule join_summaries:
    """All studies of one kind in one table."""
    input:
        tables=partial(plan.study_tables, "results"),
        settings=partial(settings.join_summaries, "results"),
    output:
        reported("results/tables/summary.csv", "summary"),
    log:
        "results/logs/join_summaries.log",
    conda:
        ENVIRONMENT
    shell:
        job("join_summaries --tables {input.tables:q}")


use rule join_summaries as join_network_summaries with:
    input:
        tables=partial(plan.study_tables, "results/networks"),
        settings=partial(settings.join_summaries, "results/networks"),
    output:
        reported("results/networks/tables/summary.csv", "network_summary", "Networks"),
    log:
        "results/networks/logs/join_summaries.log",


rule tabulate_finite_size:
    """Formula and exact value against N."""
    input:
        exact=plan.finite_size_files,
        settings=settings.tabulate_finite_size,
    output:
        reported("results/tables/finite_size.csv", "finite_size"),
    log:
        "results/logs/tabulate_finite_size.log",
    conda:
        ENVIRONMENT
    shell:
        job("tabulate_finite_size --exact {input.exact:q}")


# For each rule: a figure that has a table of its own, that table, and the studies behind it.
OWN_TABLES = {
    "tabulate_distributions": (
        "figS5_distributions",
        "distributions",
        ["bvm", "figure3", "figure5"],
    ),
    "trace_transients": ("figS6_transients", "transients", ["transients"]),
    "trace_unanimity": ("figS7_false_consensus", "unanimity", ["unanimity"]),
}

for rule_name, (figure, table, studies) in OWN_TABLES.items():

    rule:
        name:
            rule_name
        input:
            runs=expand("results/raw/paper.{name}.npz", name=studies),
            settings=partial(settings.tabulate_runs, figure, table),
        output:
            reported(f"results/tables/{table}.csv", table),
        log:
            f"results/logs/{rule_name}.log",
        localrule: True
        conda:
            ENVIRONMENT
        shell:
            job("tabulate_runs --runs {input.runs:q}")


rule judge_claims:
    """A verdict on each claim. One that fails does not stop the run."""
    input:
        studies=expand(
            "results/tables/studies/paper.{name}.csv",
            name=["figure3", "figure5", "bvm", "slowdown"],
        ),
        finite_size="results/tables/finite_size.csv",
        distributions="results/tables/distributions.csv",
        transients="results/tables/transients.csv",
        settings=settings.judge_claims,
    output:
        reported("results/tables/claims.csv", "claims"),
        reported("results/claims.md", "claims"),
    log:
        "results/logs/judge_claims.log",
    conda:
        ENVIRONMENT
    shell:
        job(
            "judge_claims --studies {input.studies:q} --finite_size {input.finite_size:q}"
            " --distributions {input.distributions:q} --transients {input.transients:q}"
        )
