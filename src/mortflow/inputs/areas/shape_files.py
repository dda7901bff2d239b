"""Reads the polygons of a GeoJSON file or a shapefile, which may be zipped."""

import codecs
import io
import json
import re
import struct
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from mortflow.errors import listed, refuse
from mortflow.inputs import decoding, limits
from mortflow.inputs.study.specs import BoundarySpec
from mortflow.locale import tr
from mortflow.methods.arrays import Array

_MAIN = (".shp", ".geojson", ".json")


class Shape(NamedTuple):
    properties: dict[str, Any]
    # Outer rings and holes alike, each as rows of x and y.
    rings: list[Array]


def read(spec: BoundarySpec) -> list[Shape]:
    import shapefile

    try:
        files = _files(spec)
        if ".shp" in files:
            shapes = list(_from_shapefile(files, spec))
        else:
            text = decoding.to_utf8(files[".json"], spec.file, spec.encoding)[0]
            shapes = [
                Shape(
                    {"id": feature.get("id")} | dict(feature.get("properties") or {}),
                    list(_rings(feature["geometry"])),
                )
                for feature in json.loads(text)["features"]
            ]
    except (
        *(ValueError, LookupError, TypeError, AttributeError, RecursionError, RuntimeError),
        *(zipfile.BadZipFile, struct.error, shapefile.ShapefileException),
    ) as error:
        what = tr(
            "it is not a readable GeoJSON file or shapefile ({error})", error=str(error)[:100]
        )
        raise refuse(spec.file, what, tr("Export its layer from a GIS as GeoJSON.")) from None
    shapes = [shape for shape in shapes if shape.rings]
    if not shapes or not all(np.isfinite(ring).all() for own in shapes for ring in own.rings):
        raise refuse(
            spec.file, tr("it has no valid polygons"), tr("Give the areas, not points or lines.")
        )
    return shapes


def _files(spec: BoundarySpec) -> dict[str, bytes]:
    """The contents by ending: `.shp` and its fellows, or `.json`."""
    found = {
        path.suffix.lower(): decoding.read_bytes(path, limits.TABLE_BYTES, name)
        for name, path in spec.files().items()
    }
    if (data := found[spec.path.suffix.lower()]).startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {
                PurePosixPath(own.filename.lower()): own
                for own in archive.infolist()
                if not own.filename.startswith("__MACOSX")
            }
            layers = [path for path in members if path.suffix in _MAIN]
            if len(layers) != 1:
                what = tr(
                    "it should hold one shapefile, and holds {layers}",
                    layers=listed(layers) or "none",
                )
                raise refuse(spec.file, what, tr("Unzip it, and name the .shp file that you mean."))
            own = {
                p.suffix: m
                for p, m in members.items()
                if p.with_suffix("") == layers[0].with_suffix("")
            }
            if sum(member.file_size for member in own.values()) > limits.TABLE_BYTES:
                raise refuse(
                    spec.file, tr("it unpacks to too much"), tr("Simplify it in a GIS first.")
                )
            found = {ending: archive.read(member) for ending, member in own.items()}
            data = found[layers[0].suffix]
    return found if ".shp" in found else {".json": data}


def _rings(geometry: dict[str, Any] | None) -> Iterator[Array]:
    geometry = geometry or {}
    for part in geometry.get("geometries", ()):
        yield from _rings(part)
    coordinates = geometry.get("coordinates", ())
    for polygon in {"Polygon": [coordinates], "MultiPolygon": coordinates}.get(
        geometry.get("type", ""), ()
    ):
        yield from (np.array(ring, float)[:, :2] for ring in polygon if len(ring) > 2)


def _from_shapefile(files: dict[str, bytes], spec: BoundarySpec) -> Iterator[Shape]:
    import shapefile

    if ".dbf" not in files:
        raise refuse(
            spec.file, tr("its .dbf file, which has the names, is missing"), tr("Put it beside it.")
        )
    parts: dict[str, Any] = {name: io.BytesIO(files[f".{name}"]) for name in ("shp", "dbf")}
    with shapefile.Reader(encoding="latin-1", **parts) as layer:
        records = [
            (own.record.as_dict(), own.shape)
            for own in layer.iterShapeRecords()
            if own.record and own.shape
        ]
    texts = [v for own, _ in records for v in own.values() if isinstance(v, str)]
    stated = _code_page(files.get(".cpg", b"").decode("ascii", "ignore"))
    encoding = (
        spec.encoding or stated or decoding.detect("\n".join(texts).encode("latin-1")) or "latin-1"
    )
    for record, shape in records:
        properties = {
            name: value.encode("latin-1").decode(encoding, "replace")
            if isinstance(value, str)
            else value
            for name, value in record.items()
        }
        if shape.shapeTypeName.startswith("POLYGON"):
            yield Shape(properties, np.split(np.array(shape.points)[:, :2], list(shape.parts)[1:]))


def _code_page(stated: str) -> str:
    """From a .cpg file, in which ESRI writes 1252, OEM 850 or 88591. Empty if unknown."""
    name = re.sub(r"(?i)^(ansi|oem) ", "", stated.strip())
    if name.isdecimal():
        name = f"iso8859-{name[4:]}" if name.startswith("8859") else f"cp{name}"
    try:
        return codecs.lookup(name.replace("cp65001", "utf-8")).name
    except LookupError:
        return ""
