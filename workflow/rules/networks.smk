# The target `networks`. Inputs are functions, so that no other target has to read a graph.


rule simulate_network_batch:
    """Some runs of one network cell, by one method."""
    output:
        "results/networks/batches/{series}/{first}-{stop}.npz",
    log:
        "results/logs/simulate_network_batch/{series}-{first}-{stop}.log",
    priority: network_plan.batch_priority
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=network_plan.batch_megabytes,
        runtime=network_plan.batch_minutes,
    params:
        spec=network_plan.batch_spec,
    shell:
        "concealed-voter job {params.spec:q} {output:q} 2>&1 | tee {log:q}"


rule summarise_network_study:
    """Check a study's batches, join them, and give each cell a row."""
    input:
        unpack(network_plan.summarise_study),
    output:
        "results/networks/raw/{study}.npz",
        "results/networks/tables/studies/{study}.csv",
    log:
        "results/logs/summarise_network_study/{study}.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


rule join_network_summaries:
    """All network studies in one table."""
    input:
        unpack(network_plan.join_summaries),
    output:
        report(
            "results/networks/tables/summary.csv",
            caption="../report/network_summary.rst",
            category="Networks",
        ),
    log:
        "results/logs/join_network_summaries.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


for figure in NETWORK_FIGURES:

    rule:
        name:
            f"draw_{figure}"
        input:
            unpack(partial(network_plan.draw_figure, figure)),
        output:
            f"results/networks/figures/{figure}.pdf",
            f"results/networks/figures/{figure}.svg",
            report(
                f"results/networks/figures/{figure}.png",
                caption=f"../report/{figure}.rst",
                category="Networks",
            ),
        log:
            f"results/logs/draw_{figure}.log",
        localrule: True
        conda:
            "../../envs/environment.yaml"
        resources:
            mem_mb=1000,
            runtime=10,
        shell:
            "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


rule draw_network_study:
    """The figure of a user's own network study."""
    input:
        unpack(network_plan.draw_study),
    output:
        "results/networks/figures/study_{study}.pdf",
        "results/networks/figures/study_{study}.svg",
        report(
            "results/networks/figures/study_{study}.png",
            caption="../report/network_study.rst",
            category="Your studies",
        ),
    log:
        "results/logs/draw_network_study/{study}.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


rule record_network_provenance:
    """The resolved config, versions, and checksums of inputs and results."""
    input:
        unpack(network_plan.record_provenance),
    output:
        report(
            "results/networks/provenance.json",
            caption="../report/network_provenance.rst",
            category="Networks",
        ),
    log:
        "results/logs/record_network_provenance.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"
