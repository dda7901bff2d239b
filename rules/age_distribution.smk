rule estimate_age_distribution:
    input:
        planned("age_distribution"),
    output:
        **outputs("age_distribution"),
    log:
        logs("age_distribution/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: age quality and adjustment"
    script:
        "../scripts/estimate_age_distribution.py"
