rule estimate_fertility:
    input:
        births=table("births"),
        settings=settings_of("fertility"),
    output:
        **outputs("fertility"),
    log:
        logs("fertility/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: fertility"
    script:
        "../scripts/estimate_fertility.py"
