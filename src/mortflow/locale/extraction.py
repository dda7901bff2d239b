"""Finds every message, and brings the catalogues up to date with them: `make messages`."""

import ast
import csv
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import yaml
from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

from mortflow.locale import CATALOGUES

PACKAGE = Path(__file__).parents[1]
WORKFLOW = PACKAGE.parents[1]
# The keys of a declaration or a schema whose values are shown to users.
SHOWN = {"title", "short_title", "about", "assumes", "source", "age", "caption", "label"}
SHOWN |= {"meaning", "default_means", "description", "cited"}
# Constants whose sentences go into the results' files in English, and are translated when shown.
STORED = {"audit/headlines.py", "demography/best/evidence.py"}
HEADER = "# Made by a language model, and not checked by a demographer. See docs/languages.md."


def _in_python(path: Path) -> Iterator[str]:
    tree = ast.parse(path.read_text("utf-8"))
    for node in ast.walk(tree):
        marked = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "N_")
        if marked and isinstance(node, ast.Call) and isinstance(node.args[0], ast.Constant):
            yield str(node.args[0].value)
    if path.relative_to(PACKAGE).as_posix() in STORED:
        constants = (
            node for top in tree.body if isinstance(top, ast.Assign) for node in ast.walk(top)
        )
        values = (node.value for node in constants if isinstance(node, ast.Constant))
        yield from (value for value in values if isinstance(value, str) and " " in value)


def _in_template(path: Path) -> Iterator[str]:
    for call in Environment().parse(path.read_text("utf-8")).find_all(nodes.Call):
        if getattr(call.node, "name", "") == "tr" and isinstance(call.args[0], nodes.Const):
            yield call.args[0].value


def _texts(value: Any, shown: bool = False) -> Iterator[str]:
    if isinstance(value, dict):
        for key, own in value.items():
            yield from _texts(
                own, shown or key == "indicators" or (key in SHOWN and isinstance(own, str))
            )
    elif isinstance(value, list):
        for own in value:
            yield from _texts(own, shown)
    elif shown and isinstance(value, str):
        yield value


def _in_yaml(path: Path) -> Iterator[str]:
    content = yaml.safe_load(path.read_text("utf-8"))
    yield from (row["basis"] for row in content.pop("errors", ()))
    yield from _texts(content, shown=path.name in ("wording.yaml", "names.yaml"))
    # The workbook's sheets.
    yield from (name.replace("_", " ").capitalize() for name in content.get("methods", ()))


def messages(without_stages: Collection[str] = ()) -> list[str]:
    def files(ending: str) -> list[Path]:
        skipped = {PACKAGE / "stages" / f"{stage}.{ending}" for stage in without_stages}
        return sorted({*PACKAGE.rglob(f"*.{ending}")} - skipped)

    found = [text for path in files("py") for text in _in_python(path)]
    found += [text for path in files("html") for text in _in_template(path)]
    for path in [*files("yaml"), WORKFLOW / "config/study.schema.yaml"]:
        found += _in_yaml(path)
    for path in sorted(WORKFLOW.glob("rules/*.smk")):
        found += re.findall(r'"\{wildcards.run\}: (.*)"', path.read_text("utf-8"))
    with (WORKFLOW / "resources/constants/best_estimate_errors.csv").open(encoding="utf-8") as file:
        found += (row["basis"] for row in csv.DictReader(file))
    # A symbol such as 5q0 is the same in every language.
    return [text for text in dict.fromkeys(found) if re.search(r"[A-Za-z]{2}|: \{", text)]


def update() -> None:
    """A new message gets an empty translation, and one that is gone is dropped."""
    for code, path in CATALOGUES.items():
        with path.open("rb") as file:
            known = {entry.id: entry.string for entry in read_po(file)}
        catalogue = Catalog(locale=code, fuzzy=False)
        for text in messages():
            catalogue.add(text, known.get(text, "")).flags.clear()
        with path.open("wb") as file:
            file.write(f'{HEADER}\nmsgid ""\nmsgstr "Language: {code}\\n"\n'.encode())
            file.write(b'"Content-Type: text/plain; charset=UTF-8\\n"\n\n')
            write_po(file, catalogue, width=0, omit_header=True)


if __name__ == "__main__":
    update()
