# From tables to figures, each as PDF, SVG and PNG. A figure is drawn by the module of its name
# in workflow/src/concealed_voter/paper/.

BVM, TLVM, CVM = "studies/paper.bvm", "studies/paper.figure3", "studies/paper.figure5"
# For each folder of results, its figures and the tables that each is drawn from.
TABLES_OF = {
    "results": {
        "fig1_schematic": [],
        "fig2_tlvm_trajectory": ["figure2_trajectory"],
        "fig3_tlvm_consensus_time": [TLVM],
        "fig4_cvm_trajectory": ["figure4_trajectory"],
        "fig5_cvm_consensus_time": [CVM],
        "fig6_tau_landscape": [],
        "figS1_bvm_consensus_time": [BVM],
        "figS2_red_wins": [BVM, TLVM, CVM],
        "figS3_residuals": [TLVM, CVM],
        "figS4_finite_size": ["finite_size"],
        "figS5_distributions": ["distributions"],
        "figS6_transients": ["transients"],
        "figS7_false_consensus": ["unanimity"],
    },
    "results/networks": {
        "figN1_topologies": ["studies/figure1"],
        "figN2_slowdown": ["studies/figure2"],
        "figN3_rate_spread": ["studies/figure3"],
        "figN4_large_populations": ["studies/figure4"],
        "figN5_friends": ["studies/paper.n5"],
        "figN6_zealots": ["studies/paper.n6"],
    },
}
CATEGORIES = {"figS": "Supplement", "figN": "Networks"}

for folder, figures in TABLES_OF.items():
    for figure, tables in figures.items():

        rule:
            name:
                f"draw_{figure}"
            input:
                tables=[f"{folder}/tables/{table}.csv" for table in tables],
                settings=partial(settings.draw_figure, figure),
            output:
                *figure_files(
                    f"{folder}/figures/{figure}", figure, CATEGORIES.get(figure[:4], "Figures")
                ),
            log:
                f"{folder}/logs/draw_{figure}.log",
            localrule: True
            conda:
                ENVIRONMENT
            shell:
                job("draw_figure --tables {input.tables:q}")


rule draw_study:
    """The figure of one of your own studies."""
    input:
        tables="{results}/tables/studies/{study}.csv",
        settings=settings.draw_study,
    output:
        *figure_files("{results}/figures/study_{study}", "study", "Your studies"),
    log:
        "{results}/logs/draw_study/{study}.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        job("draw_figure --tables {input.tables:q}")
