rule gather:
    input:
        unpack(audited),
    output:
        [temp(staged(name)) for name in TABLES],
    log:
        logs("gather"),
    # The longest of the last jobs start first: this one, and the report.
    priority: 1
    resources:
        mem_mb=memory(1000),
        runtime=15,
    message:
        "{wildcards.run}: writing the tables"
    script:
        "../scripts/gather.py"


rule write_report:
    input:
        unpack(audited),
        tables=from_manifest("shown"),
        about=ingested("about.json"),
        provenance=ingested("provenance.json"),
    output:
        page=temp(staged("report.html")),
        figures=temp(directory(staged("figures"))),
    log:
        logs("write_report"),
    priority: 1
    resources:
        mem_mb=memory(1500),
        runtime=10,
    message:
        "{wildcards.run}: drawing the report"
    script:
        "../scripts/write_report.py"


rule write_workbook:
    input:
        unpack(audited),
        tables=from_manifest("shown"),
        about=ingested("about.json"),
    output:
        workbook=temp(staged("tables.xlsx")),
    log:
        logs("write_workbook"),
    resources:
        mem_mb=memory(1500),
        runtime=10,
    message:
        "{wildcards.run}: writing the workbook"
    script:
        "../scripts/write_workbook.py"


# `update` keeps Snakemake from deleting the last good results before the new ones are in place.
rule publish:
    input:
        staged=[*rules.gather.output, *rules.write_report.output, *rules.write_workbook.output],
        saved=from_manifest("saved"),
        provenance=ingested("provenance.json"),
    output:
        tables=[update(result(name)) for name in TABLES if name not in CAPTIONED],
        captioned=[captioned(update(result(name)), name) for name in CAPTIONED],
        figures=captioned(update(directory(result("figures"))), "figures", patterns=["{name}.svg"]),
        provenance=update(result("provenance.json")),
    log:
        logs("publish"),
    localrule: True
    message:
        "{wildcards.run}: putting the results in place"
    script:
        "../scripts/publish.py"


rule write_index:
    input:
        about=lambda wildcards: [after_ingest(run, "about.json") for run in space.runs],
        headlines=expand(result("headlines.csv"), run=space.runs),
        findings=expand(result("findings.csv"), run=space.runs),
    output:
        page=update(space.result("index.html")),
    log:
        space.work("index.log"),
    localrule: True
    message:
        "writing the index of the studies"
    script:
        "../scripts/write_index.py"
