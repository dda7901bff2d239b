rule audit:
    input:
        estimates=from_every_stage("estimates"),
        life_tables=from_every_stage("life_tables"),
        life_tables_single=from_every_stage("life_tables_single"),
        findings=from_every_stage("findings"),
        trends=earlier(rules.estimate_best_estimate.output.trends),
        evidence=earlier(rules.estimate_best_estimate.output.evidence),
        noticed_on_reading=table("findings"),
        rounds=table("rounds"),
        areas=table("areas"),
        published=table("published"),
        settings=settings_of("audit"),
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
