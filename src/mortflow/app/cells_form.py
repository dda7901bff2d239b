"""A table's `cells:` as a form, with a line of boxes for each block of figures."""

import re
from collections.abc import Mapping
from typing import Any

from ruamel.yaml.comments import CommentedMap
from werkzeug.datastructures import MultiDict

from mortflow.app import labels
from mortflow.app.study_file import text
from mortflow.engine.kinds import INDICES, Kind
from mortflow.inputs.tables.layout.labelled_cells import MEASURE
from mortflow.inputs.tables.layout.ranges import Range

# The cells of a province go before those of its districts, under `region`.
LARGER = "within"
REPEATS = ("every", "sideways", "times")
BETWEEN = ";"


def boxes(kind: Kind) -> list[str]:
    measure = [MEASURE] if len(kind.numbers) > 1 else []
    places = ["region", LARGER, *(name for name in kind.place if name == "round")]
    return ["range", *measure, *reversed(kind.labels), *places]


def values(kind: Kind) -> dict[str, dict[str, str]]:
    """What may be chosen in place of cells: by box, each plain name with its code."""
    sexes = {labels.choice(sex): sex for sex in ("male", "female", "both")}
    means = [
        f"mean_{name}" for name in ("ever_born", "dead", "surviving") if kind.name == "children"
    ]
    return {
        MEASURE: {labels.column(name): name for name in (*kind.numbers, *means)},
        "sex": sexes,
        "respondent_sex": sexes,
        "parent": {labels.choice(parent): parent for parent in ("mother", "father")},
        "indicator": dict(zip(INDICES, INDICES, strict=True)),
    }


def shown(kind: Kind, cells: Mapping[str, Any]) -> list[dict[str, str]]:
    plain = {box: {code: name for name, code in own.items()} for box, own in values(kind).items()}
    lines = []
    for block in cells.get("figures", ()):
        repeats = not block.keys().isdisjoint(REPEATS)
        shared = {k: _held(v) if repeats else v for k, v in cells.items() if k != "figures"}
        line = {}
        for box, given in (shared | block).items():
            parts = [str(part) for part in (given if isinstance(given, list) else [given])]
            if box == "region" and len(parts) > 1 and all(map(Range.parse, parts)):
                line[LARGER], parts = f"{BETWEEN} ".join(parts[:-1]), parts[-1:]
            line[box] = f"{BETWEEN} ".join(plain.get(box, {}).get(part, part) for part in parts)
        lines.append(line)
    return lines


def _held(label: Any) -> Any:
    """A label for all the blocks does not move when one is repeated."""
    if isinstance(label, list):
        return list(map(_held, label))
    return re.sub(r"\$?([A-Z]+)\$?(\d+)", r"$\1$\2", label) if Range.parse(label) else label


def typed(kind: Kind, form: MultiDict[str, str]) -> dict[str, Any] | None:
    """None if no figures are selected."""
    names, codes, blocks = [*boxes(kind), *REPEATS, "blank"], values(kind), []
    for place in range(len(form.getlist("cells:range"))):
        block = CommentedMap()
        line = {box: "".join(form.getlist(f"cells:{box}")[place : place + 1]) for box in names}
        line["region"] = BETWEEN.join([line.pop(LARGER), line["region"]])
        for box, given in line.items():
            parts = [
                codes.get(box, {}).get(p, p) for p in map(str.strip, given.split(BETWEEN)) if p
            ]
            if box in REPEATS and "".join(parts).isdecimal():
                block[box] = int("".join(parts))
            elif parts:
                block[box] = text(parts[0]) if len(parts) == 1 else list(map(text, parts))
        block.fa.set_flow_style()
        if "range" in block:
            blocks.append(block)
    return {"figures": blocks} if blocks else None
