import sys
from contextlib import contextmanager

from mortflow.errors import InputError
from mortflow.pipeline import graph
from mortflow.pipeline.runs import MANIFEST, PATTERN, RECEIPT, RESULTS, TABLES
from mortflow.pipeline.workspace import Workspace, spare_the_shell

CAPTIONED = ("headlines.csv", "findings.csv")
# The priority of the jobs that `pool_areas` does not wait for. It is the longest job that cannot be
# split, so these are kept to run beside it.
AFTER_THE_AREAS = -1
# Which jobs there are is known only after ingest. A drawing of the rules needs one of each.
DRAWING = any(word.startswith(("--rulegraph", "--filegraph")) for word in sys.argv)
ONE_OF_EACH = graph.Layout(jobs=dict.fromkeys(graph.COMPUTING, [graph.WHOLE]))


@contextmanager
def exit_on_bad_input():
    try:
        yield
    except InputError as error:
        print(*(f"mortflow: {problem}" for problem in error.problems), sep="\n", file=sys.stderr)
        sys.exit(2)


spare_the_shell()
with exit_on_bad_input():
    space = Workspace(config)


wildcard_constraints:
    run=PATTERN,
    shard=r"\w+",


def result(path):
    return space.result(f"{{run}}/{path}")


def work(path):
    return space.work(f"{{run}}/{path}")


def results_of(job):
    return work(graph.output_path(job, "{shard}"))


def staged(name):
    """A finished result, waiting to be published."""
    return work(f"staged/{name}")


def captioned(name, path=None, **options):
    """A staged result that `snakemake --report` shows."""
    caption = f"../resources/captions/{name.partition('.')[0]}.rst"
    return report(path or staged(name), caption=caption, category="{run}", **options)


def logs(name):
    return work(f"logs/{name}.log")


def layout(run):
    """What ingest planned. Results that are out of date have it run again, as `--forcerun` would.

    Snakemake's own test of that goes by times, and misses an older copy of a table put back.
    """
    with exit_on_bad_input():
        if workflow.is_main_process and not space.is_current(run):
            workflow.dag.forcefiles.add(space.work(f"{run}/{MANIFEST}"))
    return space.layout(str(checkpoints.ingest.get(run=run).output.manifest))


def inputs_of(job):
    """A job's named inputs: from the plan, and never from what happens to be on disk."""

    def named(wildcards):
        run, shard = wildcards.run, wildcards.get("shard", graph.WHOLE)
        inputs = (ONE_OF_EACH if DRAWING else layout(run)).inputs(job, shard)
        if DRAWING and "settings" in inputs:
            inputs["settings"] = [MANIFEST]
        return {name: [space.work(f"{run}/{p}") for p in paths] for name, paths in inputs.items()}

    return named


def to_publish(wildcards):
    """The last jobs' outputs. With `only_tables`, nothing asks for the report or the workbook."""
    gathered, report, book = rules.gather, rules.write_report, rules.write_workbook
    outputs = {"staged": gathered.output.tables, "figures": [], "stamps": [gathered.output.stamp]}
    if space.wants_report(wildcards.run):
        documents = [report.output.page, report.output.chapter, book.output.workbook]
        outputs["staged"] = [*outputs["staged"], *documents]
        outputs["figures"] = [report.output.figures]
        outputs["stamps"] += [report.output.stamp, book.output.stamp]
    return {name: expand(list(map(str, own)), run=wildcards.run) for name, own in outputs.items()}


def spare_the_scheduler():
    """Lift the limit on jobs started a second, which is there to protect a cluster.

    Under it Snakemake goes through all the waiting jobs again each second, once for every job that
    has ended. With a hundred shards that takes half a core.
    """
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


def memory(mb):
    """A cluster's retry of a job gets more."""
    return lambda wildcards, attempt: mb * attempt
