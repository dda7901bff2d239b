rule estimate_maternal_mortality:
    input:
        sisters=table("sisters"),
        tfr=earlier(rules.estimate_fertility.output.links),
        settings=settings_of("maternal_mortality"),
    output:
        **outputs("maternal_mortality"),
    log:
        logs("maternal_mortality/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: maternal mortality"
    script:
        "../scripts/estimate_maternal_mortality.py"
