"""PC-Axis and JSON-stat files: a value for every combination of some variables' categories.

The libraries for these come only as source, and fetch web addresses. The formats are short to read.
"""

import json
import math
import re
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from mortflow.base.text import mentions, words
from mortflow.engine.kinds import Kind
from mortflow.errors import listed, quoted, refuse
from mortflow.inputs import decoding
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid.cells import TYPED, Cells, check_shape
from mortflow.inputs.words import ages, captions, sexes, vocabulary
from mortflow.locale import N_, Message, tr

_PX_START = rb"\s*(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGE|CREATION-DATE|DECIMALS|MATRIX) ?="
# Keywords with a language in square brackets are translations, and do not match.
_PX_KEYWORD = r'\s*([A-Z][A-Z0-9-]*)(\[\w+\])?(?:\("([^"]*)"[^=]*\))? ?=((?:"[^"]*"|[^;"])*);'
_QUOTED = r'"([^"]*)"'


class Cube(NamedTuple):
    """The last variable changes fastest in `values`."""

    title: str
    variables: dict[str, list[str]]
    values: list[str]
    # Of the values, or of each category that has its own, by its label.
    units: dict[str, str]


def read(data: bytes, spec: TableSpec, kind: Kind | None) -> Cells | None:
    start = data[:2000].removeprefix(b"\xef\xbb\xbf")
    is_px = bool(re.match(_PX_START, start))
    if not is_px and not (start.lstrip().startswith(b"{") and b'"dimension"' in data):
        return None
    name = "PC-Axis" if is_px else "JSON-stat"
    stated = re.search(rb'CODEPAGE ?= ?"([\w-]+)"', start)
    encoding = spec.encoding or (stated[1].decode() if stated else None)
    text = decoding.to_utf8(data, spec.file, encoding)[0].decode()
    try:
        cube = _pc_axis(text) if is_px else _json_stat(json.loads(text), spec.file)
        if len(cube.values) != math.prod(map(len, cube.variables.values())):
            raise ValueError(tr("its values do not fill its table"))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        what = tr("it is not a readable {name} file ({error})", name=name, error=str(error)[:100])
        raise refuse(spec.file, what, tr("Download the table again, as Excel or CSV.")) from None
    return _as_rows(cube, spec, kind, name)


def _pc_axis(text: str) -> Cube:
    head, data = re.split(r"(?m)^\s*DATA ?=", text, maxsplit=1)
    keywords: dict[tuple[str, str], list[str]] = {}
    for keyword, language, variable, value in re.findall(_PX_KEYWORD, head):
        # A long text is broken over lines, and a list has commas between.
        texts = re.findall(_QUOTED, re.sub(r'"\s+"', "", value))
        keywords |= {} if language else {(keyword, variable): texts}
    names = [*keywords.get(("STUB", ""), ()), *keywords.get(("HEADING", ""), ())]
    values = [value.strip('"') for value in re.findall(r'"[^"]*"|[^\s,;]+', data.rstrip("\x1a"))]
    title, unit = (" ".join(keywords.get((keyword, ""), ())) for keyword in ("TITLE", "UNITS"))
    units = {
        label: " ".join(texts) for (keyword, label), texts in keywords.items() if keyword == "UNITS"
    }
    return Cube(
        title,
        {name: keywords["VALUES", name] for name in names},
        [TYPED + value if re.fullmatch(r"-?\d+\.\d+", value) else value for value in values],
        units | {"": unit},
    )


def _json_stat(document: dict[str, Any], name: str) -> Cube:
    """Version 2, or the first dataset of version 1."""
    table = document if "dimension" in document else next(iter(document.values()))
    dimensions, variables, units = table["dimension"], {}, {}
    for key in table.get("id") or dimensions["id"]:
        category = dimensions[key]["category"]
        index, labels = category.get("index") or list(category["label"]), category.get("label", {})
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        variables[key] = [str(labels.get(code, code)) for code in codes]
        for code, unit in category.get("unit", {}).items():
            units[labels.get(code, code)] = unit.get("label") or unit.get("base") or ""
    size, values = math.prod(map(len, variables.values())), table["value"]
    check_shape(name, size, len(variables))
    if isinstance(values, dict):
        values = [values.get(str(place)) for place in range(size)]
    texts = [".." if value is None else f"{TYPED}{value}" for value in values]
    return Cube(table.get("label", ""), variables, texts, units)


def _header_for(name: str, categories: list[str]) -> str:
    """Our name for a variable, where its categories or its own name show what it is."""
    if min(sexes.parse_sexes(categories, {})) >= 0 and any(map(sexes.is_sex_word, categories)):
        return "sex"
    if all(re.fullmatch(r"(1[89]|20)\d\d", text.strip()) for text in categories):
        return "round"
    if len(categories) > 4 and all(map(ages.parse_age, categories)):
        return "age"
    singular = re.sub(r"s\b", "", words(name))
    return (
        "region" if mentions(singular, vocabulary.HEADERS["region"]) and name != "region" else name
    )


def _times_a_thousand(value: str) -> str:
    number = value.lstrip(TYPED)
    return (
        f"{TYPED}{Decimal(number).scaleb(3):f}" if re.fullmatch(r"-?\d+(\.\d+)?", number) else value
    )


def _as_rows(cube: Cube, spec: TableSpec, kind: Kind | None, how: str) -> Cells:
    """Of a variable that the table has no place for, only the total is kept."""
    asked = {words(name) for name in (*spec.where, *spec.columns.values())}
    sizes = [len(categories) for categories in cube.variables.values()]
    places = np.unravel_index(np.arange(len(cube.values)), sizes)
    kept, columns, unit = np.ones(len(cube.values), bool), {}, cube.units.get("", "")
    chosen: list[Message] = []
    for (name, categories), place in zip(cube.variables.items(), places, strict=True):
        header = name if words(name) in asked else _header_for(name, categories)
        header = name if header in columns else header
        wanted = vocabulary.TOTAL | (
            vocabulary.HEADERS.get(kind.numbers[0], frozenset()) if kind else frozenset()
        )
        whole = [at for at, text in enumerate(categories) if words(text) in wanted]
        if kind and header not in kind.columns and words(name) not in asked and len(whole) == 1:
            kept &= place == whole[0]
            chosen.append(
                N_("{name} is {category}", name=name, category=quoted(categories[whole[0]]))
            )
            categories = [categories[whole[0]]] * len(categories)
        if header == "sex":
            categories = [
                "both" if words(text) in vocabulary.TOTAL else text for text in categories
            ]
        in_use = spec.where.get(name) or categories
        unit = " ".join([unit, *dict.fromkeys(cube.units.get(text, "") for text in in_use if text)])
        columns[header] = pa.array(categories, pa.string()).take(place)
    figures = kind.numbers[0] if kind and len(kind.numbers) == 1 else "value"
    values = cube.values
    if captions.multiple(unit) == "thousands" and spec.thousands is None:
        chosen.append(N_("the figures are in thousands"))
        values, unit = [_times_a_thousand(value) for value in values], ""
    columns[figures] = pa.array(values, pa.string())
    rows = [
        pa.concat_arrays([pa.array([header]), column.filter(kept)])
        for header, column in columns.items()
    ]
    if chosen:
        how = tr("{how}, where {chosen}", how=how, chosen=listed(chosen))
    return Cells(spec.file, rows, how, titles=[cube.title, unit])
