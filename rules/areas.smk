rule estimate_small_area:
    input:
        areas=table("areas"),
        children=table("children"),
        deaths=table("deaths"),
        population=table("population"),
        mean_age=earlier(rules.estimate_fertility.output.estimates),
        completeness=earlier(rules.estimate_death_distribution.output.estimates),
        settings=settings_of("small_area"),
    output:
        **outputs("small_area"),
    log:
        logs("small_area/{batch}"),
    resources:
        mem_mb=memory(2000),
        runtime=10,
    message:
        "{wildcards.run}: pooling the small areas"
    script:
        "../scripts/estimate_small_area.py"


rule estimate_area_estimate:
    input:
        areas=table("areas"),
        rounds=table("rounds"),
        children=table("children"),
        parents=table("parents"),
        siblings=table("siblings"),
        deaths=table("deaths"),
        population=table("population"),
        completeness=earlier(rules.estimate_death_distribution.output.estimates),
        best=earlier(rules.estimate_best_estimate.output.estimates),
        best_tables=earlier(rules.estimate_best_estimate.output.life_tables),
        evidence=earlier(rules.estimate_best_estimate.output.evidence),
        settings=settings_of("area_estimate"),
    output:
        **outputs("area_estimate"),
    log:
        logs("area_estimate/{batch}"),
    resources:
        mem_mb=memory(2000),
        runtime=10,
    message:
        "{wildcards.run}: each area's best estimate"
    script:
        "../scripts/estimate_area_estimate.py"
