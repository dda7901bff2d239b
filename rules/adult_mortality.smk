rule estimate_adult_mortality:
    input:
        planned("adult_mortality"),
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
