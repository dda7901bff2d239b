"""Moves finished results into place. Nothing before this step touches the last good ones."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path

from mortflow.files import remove, replacing


def _link(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def publish(staged: Sequence[str], saved: Sequence[str], provenance: str, target: str) -> None:
    """Put the staged files and saved tables beside `target`, and then the provenance there."""
    folder = Path(target).parent
    for source in staged:
        with replacing(folder / Path(source).name) as partial:
            if Path(source).is_dir():
                shutil.copytree(source, partial, copy_function=_link)
            else:
                _link(source, partial)
    if saved:
        with replacing(folder / "survey_tables") as partial:
            partial.mkdir()
            for path in saved:
                shutil.copyfile(path, partial / Path(path).name)
    else:
        remove(folder / "survey_tables")
    with replacing(target) as partial:
        shutil.copyfile(provenance, partial)
