# The page that shows a run, and the record from which it can be regenerated.


localrules:
    write_page,
    record_provenance,
    record_network_provenance,


rule write_page:
    """Every figure with its caption, the verdicts, and links to the tables; the figures for LaTeX."""
    input:
        results=plan.shown_results,
        settings=settings.write_page,
    output:
        "results/README.md",
        "results/figures.tex",
    log:
        "results/logs/write_page.log",
    conda:
        ENVIRONMENT
    shell:
        job("write_page --results {input.results:q}")


rule record_provenance:
    """The resolved config, the versions and checksum of every result, and the tables' key."""
    input:
        results=partial(plan.results_in, "results"),
        settings=partial(settings.record_provenance, "results"),
    output:
        reported("results/provenance.json", "provenance"),
        "results/tables/datapackage.json",
    log:
        "results/logs/record_provenance.log",
    conda:
        ENVIRONMENT
    shell:
        job("record_provenance --results {input.results:q}")


use rule record_provenance as record_network_provenance with:
    input:
        results=partial(plan.results_in, "results/networks"),
        settings=partial(settings.record_provenance, "results/networks"),
    output:
        reported("results/networks/provenance.json", "network_provenance", "Networks"),
        "results/networks/tables/datapackage.json",
        "results/networks/figures.tex",
    log:
        "results/networks/logs/record_provenance.log",
