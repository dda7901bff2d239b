rule estimate_age_quality:
    input:
        population=table("population"),
        settings=settings_of("age_quality"),
    output:
        **outputs("age_quality"),
    log:
        logs("age_quality/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: quality of age reporting"
    script:
        "../scripts/estimate_age_quality.py"


rule estimate_age_adjustment:
    input:
        population=table("population"),
        level=earlier(rules.estimate_child_trend.output.links),
        settings=settings_of("age_adjustment"),
    output:
        **outputs("age_adjustment"),
    log:
        logs("age_adjustment/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: age adjustment"
    script:
        "../scripts/estimate_age_adjustment.py"


rule estimate_graduation:
    input:
        population=table("population"),
        settings=settings_of("graduation"),
    output:
        **outputs("graduation"),
    log:
        logs("graduation/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: single years of age"
    script:
        "../scripts/estimate_graduation.py"


rule estimate_preston_bennett:
    input:
        population=table("population"),
        settings=settings_of("preston_bennett"),
    output:
        **outputs("preston_bennett"),
    log:
        logs("preston_bennett/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: mortality from two age distributions"
    script:
        "../scripts/estimate_preston_bennett.py"


rule estimate_reverse_survival:
    input:
        population=table("population"),
        pattern=earlier(rules.estimate_fertility.output.links),
        points=earlier(rules.estimate_child_mortality.output.links),
        trend=earlier(rules.estimate_child_trend.output.links),
        settings=settings_of("reverse_survival"),
    output:
        **outputs("reverse_survival"),
    log:
        logs("reverse_survival/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: fertility by reverse survival"
    script:
        "../scripts/estimate_reverse_survival.py"
