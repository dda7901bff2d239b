"""The result tables, as they are handed between jobs and written to CSV."""

import io
import zlib

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.csv
from hypothesis import given
from hypothesis import strategies as st

import mortflow
from mortflow.base import files
from mortflow.engine import schemas
from mortflow.pipeline import bundles
from mortflow.report import csv_lines, export

SCHEMA = pa.schema(
    {"region": schemas.TEXT, "age": schemas.AGE, "preferred": pa.bool_(), "value": schemas.NUMBER}
)
ROWS = st.fixed_dictionaries(
    {
        "region": st.text('Aé ,"\n-', max_size=4),
        "age": st.none() | st.integers(0, 110),
        "preferred": st.booleans(),
        # Adding zero takes the sign from a zero, which Arrow would write.
        "value": st.none() | st.floats(allow_nan=False).map(lambda value: value + 0.0),
    }
)


def lines(table, as_text=str):
    return b"".join(csv_lines.blocks(table, as_text))


def arrows_lines(table):
    pyarrow.csv.write_csv(
        table, file := io.BytesIO(), pyarrow.csv.WriteOptions(include_header=False)
    )
    return file.getvalue()


@given(st.lists(ROWS, max_size=6), st.permutations(SCHEMA.names))
def test_lines_of_csv_are_those_that_arrow_writes(rows, order):
    table = pa.Table.from_pylist(rows, SCHEMA).select(order)
    assert lines(table) == arrows_lines(table)


def test_a_long_table_in_parts_has_all_its_lines_at_every_size_of_number():
    rng, count = np.random.default_rng(0), 2 * csv_lines.LINES_AT_A_TIME + 7
    values = rng.normal(size=count) * 10.0 ** rng.integers(-9, 13, count)
    table = pa.table(
        {
            "region": pa.array(rng.choice(["North", "South"], count)).dictionary_encode(),
            "value": pa.array(values, mask=rng.random(count) < 0.1),
            "whole": np.rint(values) + 0.0,
        }
    )
    table = pa.concat_tables([table[:3], table[3:3], table[3:]])
    assert lines(table) == arrows_lines(table.combine_chunks())


def test_text_is_guarded_from_spreadsheets_and_numbers_are_not():
    row = {"region": '=SUM("A")', "age": None, "preferred": True, "value": -1.5}
    table = pa.Table.from_pylist([row], SCHEMA)
    assert lines(table, export.guard) == b'"\'=SUM(""A"")",,true,-1.5\n'


@given(st.text("=+-@'1a ", max_size=5))
def test_guarding_text_from_spreadsheets_can_be_undone(text):
    assert export.unguard(export.guard(text)) == text
    assert not export.guard(text).startswith(("=", "@"))


def test_parts_give_the_same_file_whether_or_not_they_kept_their_lines(tmp_path):
    table = mortflow.estimate("mokola")._tables["headlines"]
    halves = [[("headlines", half)] for half in (table[:3], table[3:])]
    written = []
    for has_areas in (False, True):
        export.gather(
            [dict(export.as_a_part(half, {"has_areas": has_areas})) for half in halves],
            [path := tmp_path / "headlines.csv"],
        )
        written.append(path.read_bytes())
    assert written[0] == written[1]
    assert written[0].count(b"\n") == len(table) + 1


def test_a_large_result_is_whole_and_has_its_checksum(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "BYTES_HELD", 10_000)
    blocks = [np.random.default_rng(seed).bytes(7_000) for seed in range(9)]
    with (tmp_path / "result").open("wb") as file:
        (written := files.WrittenOnce(file)).writelines(blocks)
    assert (tmp_path / "result").read_bytes() == b"".join(blocks)
    assert written.crc32 == files.crc32(tmp_path / "result") == zlib.crc32(b"".join(blocks))


def test_many_shards_are_read_with_few_files_open_and_a_new_file_is_read_afresh(tmp_path):
    paths = [tmp_path / f"{shard}.zip" for shard in range(30)]
    for value, path in enumerate(paths):
        bundles.write(path, [("rows", pa.table({"value": [value]}))], "first stamp")
    parts = [bundles.Bundle(path) for path in paths]
    assert [part["rows"]["value"][0].as_py() for part in parts] == list(range(30))
    held = [file for file in psutil.Process().open_files() if str(tmp_path) in file.path]
    assert len(held) <= bundles.KEPT_OPEN

    bundles.write(paths[-1], [("rows", pa.table({"value": [-1]}))], "second stamp")
    assert bundles.Bundle(paths[-1])["rows"]["value"].to_pylist() == [-1]
