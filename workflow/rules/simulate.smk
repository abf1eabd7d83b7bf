# The jobs that cost time, and so go to a cluster. A batch's or a sweep's file name carries a digest
# of all that decides it, so a finished one is never stale.


wildcard_constraints:
    series=r"[a-z0-9-]+",
    sweep=r"[a-z0-9-]+",
    study=r"[a-z0-9._-]+",
    first=r"\d+",
    stop=r"\d+",
    key="figure2|figure4",


rule simulate_batch:
    """Some runs of one cell, to consensus."""
    output:
        "results/batches/{series}/{first}-{stop}.npz",
    log:
        "results/logs/simulate_batch/{series}-{first}-{stop}.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=plan.simulations.megabytes,
        runtime=plan.simulations.minutes,
    params:
        spec=plan.simulations.spec,
    shell:
        "concealed-voter job {params.spec:q} {output:q} 2>&1 | tee {log:q}"


rule solve_exactly:
    """The exact answers for all starts of one model, size and rate set."""
    output:
        "results/exact/{sweep}.npz",
    log:
        "results/logs/solve_exactly/{sweep}.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=plan.solutions.megabytes,
        runtime=plan.solutions.minutes,
    params:
        spec=plan.solutions.spec,
    shell:
        "concealed-voter job {params.spec:q} {output:q} 2>&1 | tee {log:q}"


rule trace_trajectory:
    """One run of the reference simulator."""
    input:
        unpack(plan.trace_trajectory),
    output:
        "results/tables/{key}_trajectory.csv",
    log:
        "results/logs/trace_trajectory/{key}.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=plan.reference_megabytes,
        runtime=plan.reference_minutes,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"


rule trace_transients:
    """The beginnings of many runs of the reference simulator."""
    input:
        unpack(plan.trace_transients),
    output:
        report(
            "results/tables/transients.csv", caption="../report/transients.rst", category="Tables"
        ),
    log:
        "results/logs/trace_transients.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=plan.reference_megabytes,
        runtime=plan.reference_minutes,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"
