"""Tells a table's format from what it holds, whatever its name ends in."""

from mortflow.errors import refuse
from mortflow.inputs import decoding, limits
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid import delimited, typed_tables
from mortflow.inputs.tables.grid.cells import Candidate
from mortflow.locale import tr


def candidates(spec: TableSpec) -> list[Candidate]:
    in_file = spec.frame is None
    data = decoding.read_bytes(spec.path, limits.TABLE_BYTES, spec.file) if in_file else b""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from mortflow.inputs.tables.grid import workbooks

        return workbooks.candidates(data, spec.file)
    if spec.sheet is not None:
        raise refuse(
            spec.file, tr("it is not a workbook, so it has no sheets"), tr("Remove `sheet:`.")
        )
    if not in_file:
        cells = typed_tables.from_frame(spec.frame, spec.file)
    elif data.startswith(b"PAR1"):
        cells = typed_tables.from_parquet(data, spec.file)
    else:
        return delimited.candidates(data, spec)
    return [Candidate(cells.head, lambda: cells)]
