rule estimate_histories:
    input:
        planned("histories"),
    output:
        **outputs("histories"),
    log:
        logs("histories/{batch}"),
    resources:
        mem_mb=memory(1000),
        runtime=5,
    message:
        "{wildcards.run}: birth and sibling histories"
    script:
        "../scripts/estimate_histories.py"
