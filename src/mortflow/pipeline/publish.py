"""Moves finished results into place. Nothing before this step touches the last good ones."""

import shutil
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from mortflow.files import remove, replacing


def publish(staged: Sequence[str], saved: Sequence[str], provenance: str, target: str) -> None:
    """Put the staged files and saved tables beside `target`, and the provenance there."""
    folder = Path(target).parent
    # Everything is first brought alongside, and then renamed within an instant, provenance last.
    with ExitStack() as renames:
        shutil.copyfile(provenance, renames.enter_context(replacing(target)))
        for source in staged:
            shutil.move(source, renames.enter_context(replacing(folder / Path(source).name)))
        if saved:
            tables = renames.enter_context(replacing(folder / "survey_tables"))
            tables.mkdir()
            for path in saved:
                shutil.copyfile(path, tables / Path(path).name)
    if not saved:
        remove(folder / "survey_tables")
