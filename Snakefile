"""Mortality estimates, life tables and a report from census and survey tables."""

from snakemake.utils import min_version

from mortflow.base.paths import WORKFLOW

min_version("9.27")


configfile: str(WORKFLOW / "config" / "config.yaml")


report: "resources/captions/workflow.rst"


include: "rules/common.smk"


rule all:
    input:
        expand(work(RECEIPT), run=space.runs),
    default_target: True
    localrule: True


include: "rules/ingest.smk"
include: "rules/fertility.smk"
include: "rules/child_mortality.smk"
include: "rules/adult_mortality.smk"
include: "rules/histories.smk"
include: "rules/censuses.smk"
include: "rules/death_distribution.smk"
include: "rules/maternal_mortality.smk"
include: "rules/life_tables.smk"
include: "rules/best_estimate.smk"
include: "rules/areas.smk"
include: "rules/audit.smk"
include: "rules/reports.smk"
