rule estimate_death_distribution:
    input:
        planned("death_distribution"),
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
