# The tables and settings that ingest writes are not declared: Snakemake would delete them first,
# and then could not skip the batches that did not change.
checkpoint ingest:
    input:
        request=request,
    output:
        manifest=work("manifest.json"),
    log:
        logs("ingest"),
    resources:
        mem_mb=memory(2500),
        runtime=15,
    message:
        "{wildcards.run}: reading and checking the inputs"
    script:
        "../scripts/ingest.py"
