import sys
from pathlib import PurePath

from mortflow.engine.declarations import STAGES
from mortflow.errors import InputError
from mortflow.pipeline import graph
from mortflow.pipeline.runs import PATTERN, RECEIPT, RESULTS, TABLES
from mortflow.pipeline.workspace import Workspace

try:
    space = Workspace(config, in_charge=workflow.is_main_process)
except InputError as error:
    print(*(f"mortflow: {problem}" for problem in error.problems), sep="\n", file=sys.stderr)
    sys.exit(2)

AUDITED = dict.fromkeys(name.partition(".")[0] for name in TABLES)
CAPTIONED = ("headlines.csv", "findings.csv")
# Which jobs there are is known only after ingest. A drawing of the rules needs one of each.
DRAWING = any(word.startswith(("--rulegraph", "--filegraph")) for word in sys.argv)
ONE_OF_EACH = {
    "jobs": {"stages": dict.fromkeys([*graph.upstream(), "audit"], ["all"])},
    "shown": [],
    "saved": [],
}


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
    if DRAWING:
        return ONE_OF_EACH
    return space.manifest(str(checkpoints.ingest.get(run=wildcards.run).output.manifest))


def jobs(wildcards):
    return graph.Jobs(**manifest(wildcards)["jobs"])


def from_ingest(wildcards, paths):
    """Files that ingest writes without declaring them. In a drawing, its manifest stands in."""
    return space.within(wildcards.run, ["manifest.json"] if DRAWING else paths)


def table(kind):
    """A table's parts for the job's regions and rounds; none if the study lacks it."""
    return lambda w: from_ingest(w, jobs(w).table(kind, w.batch))


def settings_of(stage):
    return lambda w: from_ingest(w, [f"settings/{stage}/{w.batch}.json"])[0]


def earlier(output, only_if=""):
    """An earlier rule's output for the job's regions and rounds; none if that rule has no job.

    With `only_if`, it is taken only where that setting is not at its default.
    """
    stage, name = PurePath(output).parts[-3], PurePath(output).stem
    condition = "" if DRAWING else only_if
    return lambda w: space.within(w.run, jobs(w).output(stage, name, w.batch, condition))


def from_every_stage(name):
    return lambda w: space.within(w.run, jobs(w).from_every_stage(name, w.batch))


def outputs(stage, names=()):
    names = names or STAGES[stage].outputs
    return {name: work(f"stages/{stage}/{{batch}}/{name}.parquet") for name in names}


def reported(wildcards):
    """What the last jobs read: from the manifest, and never from what happens to be on disk."""
    run, shards = wildcards.run, jobs(wildcards).stages["audit"]
    audited = rules.audit.output.items()
    return {name: expand(path, run=run, batch=shards) for name, path in audited} | {
        "tables": space.within(run, manifest(wildcards)["shown"]),
        "about": from_ingest(wildcards, ["about.json"])[0],
        "provenance": from_ingest(wildcards, ["provenance.json"])[0],
    }


def ingested(wildcards):
    """What is published straight from ingest."""
    named = reported(wildcards)
    saved = space.within(wildcards.run, manifest(wildcards)["saved"])
    return {"about": named["about"], "provenance": named["provenance"], "saved": saved}


def memory(mb):
    """A cluster's retry of a job gets more."""
    return lambda wildcards, attempt: mb * attempt
