import sys

from mortflow.errors import InputError
from mortflow.pipeline.runs import PATTERN, RECEIPT, RESULTS, TABLES
from mortflow.pipeline.workspace import Workspace
from mortflow.stages.graph import OUTPUTS

try:
    space = Workspace(config, in_charge=workflow.is_main_process)
except InputError as error:
    print(*(f"mortflow: {problem}" for problem in error.problems), sep="\n", file=sys.stderr)
    sys.exit(2)

AUDITED = dict.fromkeys(name.partition(".")[0] for name in TABLES)
CAPTIONED = ("headlines.csv", "findings.csv")


wildcard_constraints:
    run=PATTERN,
    batch=r"[\w-]+",


def result(path):
    return space.result(f"{{run}}/{path}")


def work(path):
    return space.work(f"{{run}}/{path}")


def staged(name):
    """A finished result, waiting to be published."""
    return work(f"staged/{name}")


def captioned(name, path=None, **options):
    """A staged result that `snakemake --report` shows."""
    caption = f"../resources/captions/{name.partition('.')[0]}.rst"
    return report(path or staged(name), caption=caption, category="{run}", **options)


def logs(name):
    return work(f"logs/{name}.log")


def request(wildcards):
    return space.request(wildcards.run)


def manifest(wildcards):
    return space.manifest(str(checkpoints.ingest.get(run=wildcards.run).output.manifest))


def planned(stage):
    """A job's inputs as ingest planned them: its settings, tables and links."""

    def inputs(wildcards):
        named = manifest(wildcards)["jobs"][stage][wildcards.batch]
        found = {name: space.within(wildcards.run, paths) for name, paths in named.items()}
        return found | {"settings": found["settings"][0]}

    return unpack(inputs)


def outputs(stage, names=OUTPUTS):
    return {name: work(f"stages/{stage}/{{batch}}/{name}.parquet") for name in names}


def reported(wildcards):
    """What the last jobs read: from the manifest, and never from what happens to be on disk."""
    planned, run = manifest(wildcards), wildcards.run
    shards, paths = planned["jobs"]["audit"], outputs("audit", AUDITED)
    return {name: expand(path, run=run, batch=shards) for name, path in paths.items()} | {
        "tables": space.within(run, planned["shown"]),
        "about": space.work(f"{run}/about.json"),
        "provenance": space.work(f"{run}/provenance.json"),
    }


def ingested(wildcards):
    """What is published straight from ingest."""
    named = reported(wildcards)
    saved = space.within(wildcards.run, manifest(wildcards)["saved"])
    return {"about": named["about"], "provenance": named["provenance"], "saved": saved}


def memory(mb):
    """A cluster's retry of a job gets more."""
    return lambda wildcards, attempt: mb * attempt
