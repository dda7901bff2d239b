"""Making studies, and getting their results with or without Snakemake."""

import importlib
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
import yaml

from mortflow import InputError, check, export, paths, schemas
from mortflow.audit import job as audit
from mortflow.files import read_json, write_json
from mortflow.pipeline.ingest import ingest
from mortflow.pipeline.workspace import request_for
from mortflow.stages import job
from mortflow.stages.graph import OUTPUTS
from mortflow.study.study import load

ROOT = Path(__file__).parents[1]
PUBLIC = ROOT.parent / "shared" / "public"
needs_public = pytest.mark.skipif(not PUBLIC.exists(), reason="the third-party data are not here")
MOKOLA = paths.EXAMPLES / "mokola"


@dataclass
class Computed:
    estimates: pd.DataFrame
    life_tables: pd.DataFrame
    findings: pd.DataFrame
    headlines: pd.DataFrame
    published: pd.DataFrame
    work: Path

    def rows(self, **labels):
        return select(self.estimates, **labels)

    def one(self, **labels):
        found = self.rows(**{"age": None} | labels)
        assert len(found) == 1, found
        return found.iloc[0]

    def value(self, **labels):
        return self.one(**labels).value

    def said(self, code, **labels):
        return " ".join(select(self.findings, code=code, **labels).message)


def select(table, **labels):
    for name, value in labels.items():
        table = table[table[name].isna() if value is None else (table[name] == value).fillna(False)]
    return table


def compute(study, work=None, run="study"):
    """Follow ingest's plan in this process, which is far quicker than a job at a time."""
    work = Path(work or tempfile.mkdtemp(dir=Path(study).parent))
    write_json(work / "request.json", request_for(run, load(Path(study)), None))
    ingest(work / "request.json", work / "manifest.json")
    jobs = read_json(work / "manifest.json")["jobs"]
    for stage, batches in jobs.items():
        for batch, named in batches.items():
            inputs = {name: [work / path for path in given] for name, given in named.items()}
            inputs["settings"] = inputs["settings"][0]
            names = schemas.RESULTS if stage == "audit" else OUTPUTS
            outputs = {name: work / f"stages/{stage}/{batch}/{name}.parquet" for name in names}
            if stage == "audit":
                audit.run(inputs, outputs)
            else:
                job.run(
                    importlib.import_module(f"mortflow.stages.{stage}").estimate, inputs, outputs
                )
    tables = {
        name: pd.concat(
            [
                export.read_frame(work / f"stages/audit/{shard}/{name}.parquet")
                for shard in jobs["audit"]
            ],
            ignore_index=True,
        )
        for name in schemas.RESULTS
    }
    return Computed(**tables, work=work)


def make_study(folder, settings=None, *, replicates=0, options=None, study=None, **tables):
    """Each table is a DataFrame, text, bytes, or the name of a file already in the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    listed = {}
    for kind, content in tables.items():
        name = content.name if isinstance(content, Path) else f"{kind}.csv"
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        if not isinstance(content, Path):
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        listed[kind] = {"file": name, **(options or {})}
    content = {
        "name": "study",
        "rounds": {"2006": 2007.0},
        "tables": listed,
        "settings": {"uncertainty": {"replicates": replicates}} | (settings or {}),
    }
    text = yaml.safe_dump(content | (study or {}), allow_unicode=True)
    (folder / "study.yaml").write_text(text, encoding="utf-8")
    return folder / "study.yaml"


def results_of(folder, settings=None, **given):
    return compute(make_study(folder, settings, **given))


def problems_of(study):
    with pytest.raises(InputError) as caught:
        check(study)
    return str(caught.value)


def mokola(kind):
    """One of Mokola's tables, without its region and round."""
    return pd.read_csv(MOKOLA / f"{kind}.csv").drop(columns=["region", "round"])


def assert_same(first, second, columns=None):
    first, second = (
        table[columns or table.columns].reset_index(drop=True) for table in (first, second)
    )
    assert len(first)
    pd.testing.assert_frame_equal(first, second, rtol=1e-7, atol=1e-9)


def assert_sound(results):
    """What holds of any results, however odd the data."""
    estimates, tables = results.estimates, results.life_tables
    assert not estimates.duplicated(list(schemas.KEY)).any()
    empty = estimates[estimates.value.isna()]
    assert (empty["flags"] != "").all()
    explained = set(
        zip(results.findings.region, results.findings["round"], results.findings.code, strict=True)
    )
    for region, round_, flags in set(
        zip(empty.region, empty["round"], empty["flags"], strict=True)
    ):
        assert any((region, round_, code) in explained for code in flags.split(";")), (
            region,
            flags,
        )
    chances = estimates[estimates.indicator.str.fullmatch(r"q|\d+q\d+|survival|lifetime_risk")]
    for column in ("value", "lower", "upper"):
        assert chances[column].dropna().between(0, 1).all(), column
    assert not (estimates.lower > estimates.value).any()
    assert not (estimates.upper < estimates.value).any()
    assert tables.qx.between(0, 1).all()
    assert tables[["mx", "ax", "lx", "Lx", "ex"]].notna().all().all()


def run_cli(*arguments, cwd=None, status=0):
    command = [sys.executable, "-m", "mortflow", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, encoding="utf-8")
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr
