# The jobs that cost time, and so go to a cluster.


rule simulate_batch:
    """Some runs of one cell, or the runs of several cheap ones."""
    input:
        settings=ancient(work.simulate_batch),
        kernels=work.kernels,
    output:
        "{results}/batches/{batch}.npz",
    log:
        "{results}/logs/simulate_batch/{batch}.log",
    priority: longest_first
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    shell:
        job("simulate_batch")


rule solve_exactly:
    """The exact answers for all starts of one model, size and rate set, or of several."""
    input:
        settings=ancient(work.solve_exactly),
        kernels=work.kernels,
    output:
        "results/exact/{solve}.npz",
    log:
        "results/logs/solve_exactly/{solve}.log",
    priority: longest_first
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    shell:
        job("solve_exactly")


rule trace_trajectory:
    """The states along one run."""
    input:
        settings=settings.trace_trajectory,
    output:
        "results/tables/{key}_trajectory.csv",
    log:
        "results/logs/trace_trajectory/{key}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes,
        runtime=minutes,
    shell:
        job("trace_trajectory")


rule compile_kernel:
    """Fill the cache of kernels once, in a local run, before the jobs that need it."""
    input:
        settings=work.compile_kernel,
    output:
        temp("results/plan/kernels/{kernel}.compiled"),
    log:
        "results/logs/compile_kernel/{kernel}.log",
    priority: 10**6
    conda:
        ENVIRONMENT
    shell:
        job("compile_kernel")
