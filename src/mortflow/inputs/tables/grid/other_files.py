"""Files that are plainly no table, known by how they start."""

import re

from mortflow.errors import refuse
from mortflow.locale import N_, tr

_COPY = N_("Copy its table into a spreadsheet, or download the table as Excel or CSV.")
_BOUNDARIES = N_("Name it under `boundaries:`.")
_SIGNATURES = (
    (rb"%PDF-", N_("a PDF document"), _COPY),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP", N_("a picture"), _COPY),
    (rb"PK\x03\x04.*word/", N_("a Word document"), _COPY),
    (rb"\x00\x00\x27\x0a", N_("a shapefile"), _BOUNDARIES),
    (rb'\s*\{.*"(FeatureCollection|Feature|Topology)"', N_("a map, in GeoJSON"), _BOUNDARIES),
    (rb"\s*<(?i:!doctype html|html|\?xml)", N_("a web page, or XML"), _COPY),
)
LOOKED_AT_BYTES = 4_000


def refuse_if_no_table(data: bytes, name: str) -> None:
    start = data[:LOOKED_AT_BYTES].removeprefix(b"\xef\xbb\xbf")
    for pattern, kind, cure in _SIGNATURES:
        if re.match(pattern, start, re.DOTALL):
            raise refuse(name, tr("it is {kind}, and not a table", kind=kind), cure)
