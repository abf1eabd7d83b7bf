# From batches to raw results, tables and verdicts.


rule gather_runs:
    """Check a study's batches, and join them into its raw result."""
    input:
        unpack(plan.gather_runs),
    output:
        "results/raw/{study}.npz",
    log:
        "results/logs/gather_runs/{study}.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


rule summarise_study:
    """One row for each cell of a study."""
    input:
        unpack(plan.summarise_study),
    output:
        "results/tables/studies/{study}.csv",
    log:
        "results/logs/summarise_study/{study}.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


rule join_summaries:
    """All studies in one table."""
    input:
        unpack(plan.join_summaries),
    output:
        report("results/tables/summary.csv", caption="../report/summary.rst", category="Tables"),
    log:
        "results/logs/join_summaries.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


rule tabulate_finite_size:
    """Formula and exact value against N."""
    input:
        unpack(plan.tabulate_finite_size),
    output:
        report(
            "results/tables/finite_size.csv",
            caption="../report/finite_size.rst",
            category="Tables",
        ),
    log:
        "results/logs/tabulate_finite_size.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


rule tabulate_distributions:
    """The distribution of the rescaled consensus time."""
    input:
        unpack(plan.tabulate_distributions),
    output:
        report(
            "results/tables/distributions.csv",
            caption="../report/distributions.rst",
            category="Tables",
        ),
    log:
        "results/logs/tabulate_distributions.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


rule judge_claims:
    """A verdict on each claim. One that fails does not stop the run."""
    input:
        unpack(plan.judge_claims),
    output:
        report("results/tables/claims.csv", caption="../report/claims.rst", category="Tables"),
        report("results/claims.md", caption="../report/claims.rst", category="Tables"),
    log:
        "results/logs/judge_claims.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


rule record_provenance:
    """The resolved config, versions and checksums."""
    input:
        unpack(plan.record_provenance),
    output:
        report("results/provenance.json", caption="../report/provenance.rst", category="Tables"),
    log:
        "results/logs/record_provenance.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"
