# Each figure as PDF, SVG and PNG.

for figure in FIGURES:

    rule:
        name:
            f"draw_{figure}"
        input:
            unpack(partial(plan.draw_figure, figure)),
        output:
            f"results/figures/{figure}.pdf",
            f"results/figures/{figure}.svg",
            report(
                f"results/figures/{figure}.png",
                caption=f"../report/{figure}.rst",
                category="Supplement" if figure.startswith("figS") else "Figures",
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


rule draw_study:
    """The figure of a user's own study."""
    input:
        unpack(plan.draw_study),
    output:
        "results/figures/study_{study}.pdf",
        "results/figures/study_{study}.svg",
        report(
            "results/figures/study_{study}.png",
            caption="../report/study.rst",
            category="Your studies",
        ),
    log:
        "results/logs/draw_study/{study}.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "concealed-voter job {input.spec:q} {output:q} 2>&1 | tee {log:q}"
