rule estimate_adult_mortality:
    input:
        parents=table("parents"),
        siblings=table("siblings"),
        mean_age=earlier(rules.estimate_fertility.output.links),
        settings=settings_of("adult_mortality"),
    output:
        **outputs("adult_mortality"),
    log:
        logs("adult_mortality/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: survival of parents and siblings"
    script:
        "../scripts/estimate_adult_mortality.py"
