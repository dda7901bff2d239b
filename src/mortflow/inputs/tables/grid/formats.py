"""Tells a table's format from what it holds, whatever its name ends in."""

from mortflow.engine.kinds import Kind
from mortflow.errors import refuse
from mortflow.inputs import decoding, limits
from mortflow.inputs.study.specs import TableSpec
from mortflow.inputs.tables.grid import cubes, databases, delimited, other_files, typed_tables
from mortflow.inputs.tables.grid.cells import Candidate, Cells
from mortflow.locale import tr

WORKBOOK, PARQUET = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"), b"PAR1"


def is_text(data: bytes) -> bool:
    return not data.startswith((*WORKBOOK, PARQUET))


def candidates(spec: TableSpec, kind: Kind | None = None) -> list[Candidate]:
    in_file = spec.frame is None
    data = decoding.read_bytes(spec.path, limits.TABLE_BYTES, spec.file) if in_file else b""
    other_files.refuse_if_no_table(data, spec.file)
    if data.startswith(WORKBOOK):
        from mortflow.inputs.tables.grid import workbooks

        return workbooks.candidates(data, spec.file)
    if spec.sheet is not None:
        raise refuse(
            spec.file, tr("it is not a workbook, so it has no sheets"), tr("Remove `sheet:`.")
        )
    if not in_file:
        cells = typed_tables.from_frame(spec.frame, spec.file)
    elif data.startswith(PARQUET):
        cells = typed_tables.from_parquet(data, spec.file)
    elif fixed := None if spec.cells else _of_a_fixed_format(data, spec, kind):
        cells = fixed
    else:
        return delimited.candidates(data, spec)
    return [Candidate(cells.head, lambda: cells)]


def _of_a_fixed_format(data: bytes, spec: TableSpec, kind: Kind | None) -> Cells | None:
    if databases.is_who(data):
        return databases.who_mortality_database(delimited.candidates(data, spec)[0].cells(), spec)
    return cubes.read(data, spec, kind) or databases.human_mortality_database(data, spec)
