rule gather:
    input:
        unpack(inputs_of("gather")),
    output:
        tables=[captioned(name) if name in CAPTIONED else staged(name) for name in TABLES],
        gathered=staged("gathered.json"),
        stamp=staged("gather.stamp"),
    log:
        logs("gather"),
    # It is the longest of the last jobs. The workbook starts early too, since it can use only one
    # core, and would leave the others idle at the end.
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
        unpack(inputs_of("write_report")),
    output:
        page=captioned("report.html"),
        chapter=captioned("chapter.docx"),
        figures=captioned("figures", directory(staged("figures")), patterns=["{name}.svg"]),
        stamp=staged("write_report.stamp"),
    log:
        logs("write_report"),
    resources:
        mem_mb=memory(2000),
        runtime=10,
        # The processes that draw figures. As `threads` they would keep the other two jobs waiting.
        drawers=min(workflow.resource_settings.cores or 1, 4),
    message:
        "{wildcards.run}: drawing the report"
    script:
        "../scripts/write_report.py"


rule write_workbook:
    input:
        unpack(inputs_of("write_workbook")),
    output:
        workbook=captioned("tables.xlsx"),
        stamp=staged("write_workbook.stamp"),
    log:
        logs("write_workbook"),
    priority: 1
    resources:
        mem_mb=memory(2000),
        runtime=10,
    message:
        "{wildcards.run}: writing the workbook"
    script:
        "../scripts/write_workbook.py"


# The results are not this rule's outputs, since Snakemake would then move and delete them itself.
rule publish:
    input:
        unpack(inputs_of("publish")),
        unpack(to_publish),
        gathered=rules.gather.output.gathered,
        manifest=rules.ingest.output.manifest,
    output:
        receipt=work(RECEIPT),
    log:
        logs("publish"),
    localrule: True
    message:
        "{wildcards.run}: putting the results in place"
    script:
        "../scripts/publish.py"


# These two run nothing. They let a result be named as a target.
rule results:
    input:
        rules.publish.output.receipt,
    output:
        [result(name) for name in RESULTS],
    localrule: True


rule write_index:
    input:
        expand(rules.publish.output.receipt, run=space.runs),
    output:
        space.result("index.html"),
    localrule: True
