"""The columns of the parquet files that the jobs hand each other, and of the results."""

import pyarrow as pa

from mortflow.engine.declarations import TABLES
from mortflow.engine.kinds import KINDS

TEXT = pa.dictionary(pa.int32(), pa.string())
NUMBER = pa.float64()
AGE = pa.int16()

# Every input table has the same keys. `variant` is a variable, an indicator or a period, `sex` is a
# place in SEXES, and the ages run from `age` to just under `upper`.
_SERIES = [
    ("region", TEXT),
    ("round", TEXT),
    ("date", NUMBER),
    ("variant", TEXT),
    ("sex", pa.int8()),
    ("group", TEXT),
    ("age", NUMBER),
]
# A survey's table follows each total (cluster -1) with its parts by cluster.
_INPUT_KEYS = [*_SERIES, ("upper", NUMBER), ("cluster", pa.int32())]
VALUES = {
    name: tuple(entry["stored"] if "stored" in entry else KINDS[name].numbers)
    for name, entry in TABLES.items()
    if not (name in KINDS and KINDS[name].is_figures)
}
INPUTS = {
    kind: pa.schema([*_INPUT_KEYS, *((name, NUMBER) for name in names)])
    for kind, names in VALUES.items()
}

# What one stage hands to a later one. `start` and `end` bound the ages or dates that the value
# spans, `answers` counts those behind it, and `draws` holds its replicates as 32-bit floats.
LINKS = pa.schema(
    [
        *_SERIES,
        *((name, NUMBER) for name in ("value", "refers_to", "weight", "answers", "start", "end")),
        ("draws", pa.large_binary()),
    ]
)

# What a batch is made of, and what has one date and one stream of random numbers.
UNIT = ("region", "round")
KEY = ("region", "round", "method", "variant", "sex", "group", "age", "indicator")
_KEY = [(name, AGE if name == "age" else TEXT) for name in KEY]
_ESTIMATE = [*_KEY, *((name, NUMBER) for name in ("value", "lower", "upper", "date"))]
ESTIMATES = pa.schema([*_ESTIMATE, ("flags", TEXT)])
LIFE_TABLE_COLUMNS = ("mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex")
# Only the best life table has them.
LIFE_TABLE_LIMITS = ("qx_lower", "qx_upper", "ex_lower", "ex_upper")
LIFE_TABLES = pa.schema(
    [
        *((name, TEXT) for name in ("region", "round", "variant", "sex")),
        ("age", AGE),
        ("n", AGE),
        *((name, NUMBER) for name in (*LIFE_TABLE_COLUMNS, *LIFE_TABLE_LIMITS)),
    ]
)
_FINDING = [*((name, TEXT) for name in (*UNIT, "method", "sex")), ("age", AGE), ("code", TEXT)]
# Until the audit words it, a finding is the text of a `locale.Message` and its encoded figures.
STAGE_FINDINGS = pa.schema(
    [*_FINDING, *((name, TEXT) for name in ("variant", "group", "message", "figures"))]
)
FINDINGS = pa.schema([*_FINDING, *((name, TEXT) for name in ("severity", "message", "touches"))])
HEADLINES = pa.schema([("measure", TEXT), *_ESTIMATE, ("flags", TEXT), ("why", TEXT)])
# The `published` and `reference` tables, and the first with the recomputed figures beside it.
FIGURES = pa.schema(
    [*_KEY, ("value", NUMBER), ("rounding", NUMBER), ("date", NUMBER), ("source", TEXT)]
)
PUBLISHED = pa.schema(
    [
        *_KEY,
        *((name, NUMBER) for name in ("published", "recomputed", "lower", "upper")),
        ("verdict", TEXT),
        ("source", TEXT),
    ]
)
# A measure of mortality offered to the best estimate. `date` is its round's, and `trials` the size
# of a binomial sample with the same sampling error, or for e0 one over its variance.
POINTS = pa.schema(
    [
        *_KEY,
        *((name, NUMBER) for name in ("date", "refers_to", "value", "trials", "overcount")),
        ("earlier_round", TEXT),
    ]
)
TRENDS = pa.schema(
    [
        *((name, TEXT) for name in ("region", "sex", "indicator")),
        *((name, NUMBER) for name in ("date", "value", "lower", "upper")),
        ("basis", TEXT),
    ]
)
EVIDENCE = pa.schema(
    [
        *_KEY,
        *((name, NUMBER) for name in ("date", "value", "corrected", "correction")),
        *((name, NUMBER) for name in ("sampling_error", "total_error", "influence")),
        *((name, TEXT) for name in ("left_out", "basis", "inquiry", "inquiry_from")),
        *((name, NUMBER) for name in ("completeness", "crisis")),
    ]
)
# `difference` is the second less the first. A row with an `age` is that group's part of it.
COMPARISONS = pa.schema(
    [
        *((name, TEXT) for name in (*UNIT, "comparison", "first", "second", "sex", "indicator")),
        *((name, AGE) for name in ("age", "n")),
        *(
            (name, NUMBER)
            for name in ("first_value", "second_value", "difference", "lower", "upper")
        ),
        *((f"yearly_decline{part}", NUMBER) for part in ("", "_lower", "_upper")),
    ]
)
PROJECTIONS = pa.schema(
    [
        ("region", TEXT),
        ("date", NUMBER),
        *((name, TEXT) for name in ("variant", "sex", "indicator")),
        *((name, AGE) for name in ("age", "n")),
        ("value", NUMBER),
    ]
)
STAGE_OUTPUTS = {
    "estimates": ESTIMATES,
    "life_tables": LIFE_TABLES,
    "life_tables_single": LIFE_TABLES,
    "findings": STAGE_FINDINGS,
    "links": LINKS,
    "points": POINTS,
    "trends": TRENDS,
    "evidence": EVIDENCE,
    "comparisons": COMPARISONS,
    "projections": PROJECTIONS,
}
_AREA = [*((name, TEXT) for name in ("region", "parent", "name", "code")), ("depth", pa.int32())]
# `people` and `births` are an area's shares of its parent's. Its `youth` is the log of its children
# per adult, over its parent's.
_OF_THE_PARENT = [("people", NUMBER), ("births", NUMBER), ("youth", NUMBER)]
AREAS = pa.schema([*_AREA, ("division", TEXT), *_OF_THE_PARENT, ("is_category", pa.bool_())])
# A row for each region, with its headlines across. No name starts with a digit, for a GIS's sake.
MAPPED = {"1q0": "q1", "5q0": "q5", "45q15": "q45", "e0": "e0"}
BY_AREA = pa.schema(
    [
        *_AREA,
        ("date", NUMBER),
        *(
            (f"{name}_{sex}{part}", TEXT if part == "_differs" else NUMBER)
            for name in MAPPED.values()
            for sex in ("both", "female", "male")
            for part in ("", "_lower", "_upper", "_differs")
        ),
        ("division", TEXT),
    ]
)
# All that a job can be given.
GIVEN = INPUTS | STAGE_OUTPUTS | {"areas": AREAS, "published": FIGURES, "reference": FIGURES}
# Whether a row is of the estimate to publish.
_PREFERRED = pa.field("preferred", pa.bool_())
# The published tables.
RESULTS = {
    "estimates": ESTIMATES,
    "life_tables": LIFE_TABLES.append(_PREFERRED),
    "findings": FINDINGS,
    "headlines": HEADLINES,
    "published": PUBLISHED,
    "trends": TRENDS.append(_PREFERRED),
    "evidence": EVIDENCE,
    "by_area": BY_AREA,
    "life_tables_single": LIFE_TABLES.append(_PREFERRED),
    "comparisons": COMPARISONS,
    "projections": PROJECTIONS,
}
