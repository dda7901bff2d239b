rule estimate_best_estimate:
    input:
        rounds=table("rounds"),
        children=earlier(rules.estimate_child_mortality.output.points),
        relatives=earlier(rules.estimate_adult_mortality.output.points),
        with_hiv=earlier(rules.estimate_adjusted_orphanhood.output.points),
        spouses=earlier(rules.estimate_widowhood.output.points),
        histories=earlier(rules.estimate_histories.output.points),
        deaths=earlier(rules.estimate_death_distribution.output.points),
        one_census=earlier(rules.estimate_one_census.output.points),
        rates_and_indices=earlier(rules.estimate_life_tables.output.points),
        settings=settings_of("best_estimate"),
    output:
        **outputs("best_estimate"),
    log:
        logs("best_estimate/{batch}"),
    resources:
        mem_mb=memory(1500),
        runtime=5,
    message:
        "{wildcards.run}: the best estimate"
    script:
        "../scripts/estimate_best_estimate.py"
