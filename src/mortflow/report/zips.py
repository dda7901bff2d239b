"""Word's and Excel's files are zip archives of XML."""

import re
import zipfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import IO

from mortflow.base.files import replacing

# The characters that XML cannot hold.
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A quick level. Higher ones take three times as long to save a fifth.
COMPRESSION = 1


def legal(text: str) -> str:
    return _ILLEGAL.sub(" ", text)


def save(
    archive: IO[bytes],
    path: str | Path,
    changes: Mapping[str, Callable[[bytes], Iterable[bytes]]] | None = None,
) -> None:
    """Copies it with no dates, so that the same results give the same bytes."""
    with (
        zipfile.ZipFile(archive) as source,
        replacing(path) as unfinished,
        zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, compresslevel=COMPRESSION) as target,
    ):
        for name in source.namelist():
            change = (changes or {}).get(name)
            with target.open(name, "w") as file:
                file.writelines(change(source.read(name)) if change else [source.read(name)])
