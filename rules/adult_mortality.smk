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


rule estimate_adjusted_orphanhood:
    input:
        parents=table("parents"),
        hiv=table("hiv"),
        mean_age=earlier(rules.estimate_fertility.output.links),
        settings=settings_of("adjusted_orphanhood"),
    output:
        **outputs("adjusted_orphanhood"),
    log:
        logs("adjusted_orphanhood/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: orphanhood between inquiries, and with HIV"
    script:
        "../scripts/estimate_adjusted_orphanhood.py"


rule estimate_widowhood:
    input:
        spouses=table("spouses"),
        settings=settings_of("widowhood"),
    output:
        **outputs("widowhood"),
    log:
        logs("widowhood/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: survival of first spouses"
    script:
        "../scripts/estimate_widowhood.py"
