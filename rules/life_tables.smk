rule estimate_life_tables:
    input:
        indices=table("indices"),
        rates=table("rates"),
        life_table=table("life_table"),
        children=earlier(rules.estimate_child_mortality.output.links),
        adults=earlier(rules.estimate_adult_mortality.output.links),
        trend=earlier(rules.estimate_child_trend.output.links),
        settings=settings_of("life_tables"),
    output:
        **outputs("life_tables"),
    log:
        logs("life_tables/{batch}"),
    resources:
        mem_mb=memory(2000),
        runtime=5,
    message:
        "{wildcards.run}: life tables"
    script:
        "../scripts/estimate_life_tables.py"
