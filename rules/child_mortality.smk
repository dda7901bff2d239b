rule estimate_child_mortality:
    input:
        children=table("children"),
        women=earlier(rules.estimate_parities.output.links),
        mean_age=earlier(rules.estimate_fertility.output.links),
        settings=settings_of("child_mortality"),
    output:
        **outputs("child_mortality"),
    log:
        logs("child_mortality/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: child mortality"
    script:
        "../scripts/estimate_child_mortality.py"


rule estimate_child_trend:
    input:
        censuses=table("censuses"),
        points=earlier(rules.estimate_child_mortality.output.links),
        settings=settings_of("child_trend"),
    output:
        **outputs("child_trend"),
    log:
        logs("child_trend/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: the trend of child mortality"
    script:
        "../scripts/estimate_child_trend.py"


rule estimate_child_differentials:
    input:
        differentials=table("differentials"),
        child_loss=table("child_loss"),
        settings=settings_of("child_differentials"),
    output:
        **outputs("child_differentials"),
    log:
        logs("child_differentials/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: differentials"
    script:
        "../scripts/estimate_child_differentials.py"
