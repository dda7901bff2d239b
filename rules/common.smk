import sys

from mortflow.errors import InputError
from mortflow.pipeline.runs import PATTERN, TABLES
from mortflow.pipeline.workspace import Workspace
from mortflow.stages.graph import OUTPUTS

try:
    space = Workspace(config, in_charge=workflow.is_main_process)
except InputError as error:
    print(*(f"mortflow: {problem}" for problem in error.problems), sep="\n", file=sys.stderr)
    sys.exit(2)

AUDITED = dict.fromkeys(name.partition(".")[0] for name in TABLES)
CAPTIONED = ("report.html", "tables.xlsx", "headlines.csv", "findings.csv")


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


def captioned(path, name, **options):
    """Show a result in `snakemake --report`."""
    caption = f"../resources/captions/{name.partition('.')[0]}.rst"
    return report(path, caption=caption, category="{run}", **options)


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


def audited(wildcards):
    """Every shard's results, from the manifest and never from what happens to be on disk."""
    shards = manifest(wildcards)["jobs"]["audit"]
    paths = outputs("audit", AUDITED)
    return {name: expand(path, run=wildcards.run, batch=shards) for name, path in paths.items()}


def after_ingest(run, name):
    checkpoints.ingest.get(run=run)
    return space.work(f"{run}/{name}")


def ingested(name):
    """One of the files that ingest writes for every study."""
    return lambda wildcards: after_ingest(wildcards.run, name)


def from_manifest(key):
    return lambda wildcards: space.within(wildcards.run, manifest(wildcards)[key])


def memory(mb):
    """A cluster's retry of a job gets more."""
    return lambda wildcards, attempt: mb * attempt
