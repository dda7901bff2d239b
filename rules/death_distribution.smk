rule estimate_death_distribution:
    input:
        deaths=table("deaths"),
        migration=table("migration"),
        population=table("population"),
        settings=settings_of("death_distribution"),
    output:
        **outputs("death_distribution"),
    log:
        logs("death_distribution/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: completeness of death reports"
    script:
        "../scripts/estimate_death_distribution.py"


rule estimate_one_census:
    input:
        deaths=table("deaths"),
        population=table("population"),
        denominator=earlier(
            rules.estimate_age_adjustment.output.links, only_if="life_table.denominator"
        ),
        settings=settings_of("one_census"),
    output:
        **outputs("one_census"),
    log:
        logs("one_census/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: last year's deaths at one census"
    script:
        "../scripts/estimate_one_census.py"
