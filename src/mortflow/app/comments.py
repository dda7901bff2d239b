"""Keeps each comment line of a YAML file above the key that it was written above.

ruamel.yaml ties such a line to the key before it, so an edit would move it to another key.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml


class Line(NamedTuple):
    """A key of a mapping, or an item of a list."""

    holder: Any
    key: Any
    number: int
    # Its keys from the top, for a reader.
    path: str


def _lines(edited: Any, written: Any, path: str = "") -> Iterator[Line]:
    """What `edited` holds, with the line of each in `written`, its copy loaded from text."""
    if isinstance(edited, dict) and hasattr(written, "lc"):
        for key, (as_written, value) in zip(edited, written.items(), strict=True):
            if as_written in (written.lc.data or ()):
                yield Line(edited, key, written.lc.key(as_written)[0], f"{path}{key}")
                yield from _lines(edited[key], value, f"{path}{key}.")
    elif isinstance(edited, list) and hasattr(written, "lc"):
        for place, item in enumerate(edited):
            yield Line(edited, item, written.lc.item(place)[0], path.rstrip("."))
            yield from _lines(item, written[place], path)


class Comments:
    def __init__(self, text: str) -> None:
        scalars = (token for token in yaml.scan(text) if isinstance(token, yaml.ScalarToken))
        in_a_text = {
            number
            for token in scalars
            for number in range(
                token.start_mark.line + 1, token.end_mark.line + bool(token.end_mark.column)
            )
        }
        # The text without them, and those above each of its lines.
        kept, self._above = list[str](), dict[int, list[str]]()
        for number, line in enumerate(text.splitlines()):
            if line.strip()[:1] in ("#", "") and number not in in_a_text:
                self._above.setdefault(len(kept), []).append(line)
            else:
                kept.append(line)
        self.bare, self._end = "".join(f"{line}\n" for line in kept), len(kept)
        self._tied: list[tuple[Line, list[str]]] = []

    def tie(self, content: Any) -> None:
        """To the keys of `content`, which was loaded from `bare` and is not yet edited."""
        self._top = self._above.pop(0, [])
        for line in _lines(content, content):
            if above := self._above.pop(line.number, None):
                self._tied.append((line, above))

    def restored(self, content: Any, text: str, written: Any) -> str:
        """`text` is the edited `content`, and `written` is that text loaded again."""
        now, above, orphans = list(_lines(content, written)), {0: list(self._top)}, []
        for was, comments in self._tied:
            same = (line for line in now if line.holder is was.holder and line.key is was.key)
            if found := next(same, None):
                above.setdefault(found.number, []).extend(comments)
            elif any(map(str.strip, comments)):
                orphans += [f"# Of {was.path}, which was removed:", *map(str.strip, comments)]
        lines = [
            part for at, line in enumerate(text.splitlines()) for part in (*above.get(at, ()), line)
        ]
        rest = [line for comments in self._above.values() for line in comments]
        return "".join(f"{line}\n" for line in (*lines, *rest, *orphans))
