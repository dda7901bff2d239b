"""Making studies, and getting their results with or without Snakemake."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import docx
import pandas as pd
import pytest
import yaml

import mortflow
from mortflow import InputError, check
from mortflow.base import paths
from mortflow.engine import schemas
from mortflow.inputs import data
from mortflow.inputs.study.study import load
from mortflow.locale import speaking
from mortflow.pipeline import in_memory, ingest
from mortflow.pipeline.graph import table_path
from mortflow.pipeline.plan import Plan
from mortflow.pipeline.runs import Run
from mortflow.report import documents, export, workbook
from mortflow.report.contents import Contents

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
    trends: pd.DataFrame
    evidence: pd.DataFrame
    by_area: pd.DataFrame
    life_tables_single: pd.DataFrame
    comparisons: pd.DataFrame
    projections: pd.DataFrame
    study: Path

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


def compute(study, run="study"):
    """A study's results, or a part's, without Snakemake."""
    tables, _ = in_memory.compute(load(Path(study)), Run.from_folder(run))
    return Computed(**{name: export.to_frame(t) for name, t in tables.items()}, study=Path(study))


def classical(example):
    """A bundled example's results, with each method's own estimates as its headlines."""
    study = load(paths.examples()[example], {"headlines": "classical"})
    return mortflow.Results._in_memory(*in_memory.compute(study, Run(example)))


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


def write_documents(study, folder, language=None, settings=None):
    """The report, the chapter and the workbook, made in this process."""
    with speaking(language or "en"):
        loaded, run, given = load(Path(study), settings, language=language), Run("study"), {}
        tables, provenance = in_memory.compute(loaded, run)
        read = ingest.Ingested(loaded, run, work=None)
        plan = Plan(data.read(loaded), run, lambda *key: given.update({table_path(*key[:2]): key}))
        shown = [{given[path][0]: given[path][2]} for path in plan.shown]
        about = json.loads(read.files["about.json"])
        paths = [folder / name for name in ("report.html", "chapter.docx", "figures")]
        with ThreadPoolExecutor(1) as drawers:
            documents.write(Contents(about, [tables], shown), provenance, *paths, drawers)
        workbook.write(Contents(about, [tables], shown), folder / "tables.xlsx")
    return folder


def chapter_text(folder):
    """Each paragraph and cell of the chapter, with what its fields show."""
    body = docx.Document(folder / "chapter.docx").element.body
    return ["".join(p.xpath(".//w:t/text()")) for p in body.xpath(".//w:p")]
