rule audit:
    input:
        planned("audit"),
    output:
        **outputs("audit", AUDITED),
    log:
        logs("audit/{batch}"),
    resources:
        mem_mb=memory(2500),
        runtime=5,
    message:
        "{wildcards.run}: auditing the results"
    script:
        "../scripts/audit.py"
