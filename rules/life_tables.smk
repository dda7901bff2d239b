rule estimate_life_tables:
    input:
        planned("life_tables"),
    output:
        **outputs("life_tables"),
    log:
        logs("life_tables/{batch}"),
    resources:
        mem_mb=memory(2000),
        runtime=5,
    message:
        "{wildcards.run}: life tables"
    script:
        "../scripts/estimate_life_tables.py"
