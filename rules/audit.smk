# Each of these writes its finished part of every table of results, which `gather` joins.


rule audit:
    input:
        unpack(inputs_of("audit")),
    output:
        results=results_of("audit"),
    log:
        logs("audit/{shard}"),
    priority: AFTER_THE_AREAS
    resources:
        mem_mb=memory(1500),
        runtime=10,
    message:
        "{wildcards.run}: auditing the results"
    script:
        "../scripts/audit.py"


rule audit_areas:
    input:
        unpack(inputs_of("audit_areas")),
    output:
        results=results_of("audit_areas"),
    log:
        logs("audit_areas/{shard}"),
    resources:
        mem_mb=memory(2000),
        runtime=10,
    message:
        "{wildcards.run}: auditing the pooled areas"
    script:
        "../scripts/audit_areas.py"
