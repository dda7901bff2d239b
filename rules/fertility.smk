rule estimate_parities:
    input:
        parities=table("parities"),
        children=table("children"),
        births=table("births"),
        settings=settings_of("parities"),
    output:
        **outputs("parities"),
    log:
        logs("parities/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: women by parity"
    script:
        "../scripts/estimate_parities.py"


rule estimate_fertility:
    input:
        births=table("births"),
        women=earlier(rules.estimate_parities.output.links),
        settings=settings_of("fertility"),
    output:
        **outputs("fertility"),
    log:
        logs("fertility/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: fertility"
    script:
        "../scripts/estimate_fertility.py"
