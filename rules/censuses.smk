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
