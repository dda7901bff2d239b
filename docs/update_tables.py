"""Rewrites the manual's reference tables from the stages' declarations: `make docs`."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from mortflow.engine import findings, kinds
from mortflow.engine.declarations import METHODS, SETTINGS

DOCS = Path(__file__).parent
Rows = Iterator[list[str]]


def code(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def settings() -> Rows:
    yield ["setting", "default", "meaning"]
    for name, entry in SETTINGS.items():
        marks = " †" * entry.get("by_sex", 0) + " ‡" * entry.get("study_wide", 0)
        default = entry.get("default_means") or code([json.dumps(entry["default"]).strip('"')])
        yield [code([name]) + marks, default, entry["meaning"]]


def tables() -> Rows:
    yield ["kind", "labels", "figures", "holds"]
    for kind in kinds.KINDS.values():
        forms = "; or ".join(", ".join(form) for form in kind.forms)
        yield [code([kind.name]), ", ".join(kind.labels), forms, kind.about]


def indicators() -> Rows:
    yield ["method", "variant", "by age", "summary"]
    for name, entry in METHODS.items():
        lists = (code(entry.get(part, [])) for part in ("by_age", "summary"))
        yield [code([name]), entry.get("variants", ""), *lists]


def finding_kinds() -> Rows:
    yield ["code", "severity", "when"]
    yield from ([code([name]), kind.severity, kind.when] for name, kind in findings.KINDS.items())


def updated(text: str) -> str:
    """The page with each table that follows a `<!-- from the declarations: NAME -->` made anew."""

    def table(found: re.Match[str]) -> str:
        header, *rows = globals()[found[2]]()
        lines = (header, ["---"] * len(header), *rows)
        return found[1] + "".join(f"| {' | '.join(line)} |\n" for line in lines)

    return re.sub(r"(<!-- from the declarations: (\w+) -->\n)(?:\|.*\n)*", table, text)


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(updated(page.read_text("utf-8")), "utf-8")
