# The tables and settings that ingest writes are not declared: Snakemake would delete them first,
# and then could not skip the shards that did not change.
checkpoint ingest:
    output:
        manifest=work(MANIFEST),
    log:
        logs("ingest"),
    resources:
        mem_mb=memory(2000),
        runtime=15,
    message:
        "{wildcards.run}: reading and checking the inputs"
    script:
        "../scripts/ingest.py"
