"""What was noticed while a study's files were read."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from mortflow.engine.columns import Labels
from mortflow.engine.findings import Finding
from mortflow.errors import Problem, listed, quoted
from mortflow.locale import N_, Message

# The region of rows that name none, and of a survey's total.
WHOLE = "All"
# The names of a place and of those that it lies in, from the largest down.
Path = tuple[str, ...]


class Places(dict[Path, str]):
    """The region of each place that the tables name in several columns."""

    def add(self, paths: Sequence[Path]) -> list[str]:
        """A place has its own name, and its parent's in brackets if another has that name too."""
        for depth in range(1, max(map(len, paths)) + 1):
            new = {path[:depth]: 0 for path in paths if len(path) >= depth}.keys() - self.keys()
            uses = Counter([WHOLE, *self.values(), *(path[-1] for path in new)])
            for path in sorted(new):
                name, parent = path[-1], self.get(path[:-1], WHOLE)
                self[path] = name if uses[name] == 1 else f"{name} ({parent})"
        return [self.get(path, WHOLE) for path in paths]


@dataclass
class Log:
    skip_bad_rows: bool
    labels: Labels = field(default_factory=Labels)
    # Faults that stop the run.
    problems: list[Problem | str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    # For each file, how it was read.
    readings: dict[str, list[str]] = field(default_factory=dict)
    places: Places = field(default_factory=Places)

    def read(self, name: str, how: str | Message) -> None:
        self.readings.setdefault(name, []).append(str(how))

    def inferred(self, name: str, method: str, message: Message) -> None:
        """A reading that the file does not state outright, and so is also a finding."""
        self.read(name, message)
        self.findings.append(
            Finding(
                "",
                "",
                method,
                "",
                None,
                "read_as",
                N_("{name}: {message}.", name=name, message=message),
            )
        )

    def doubt(self, name: str, method: str, message: Message) -> None:
        """A reading that would change the results if it were wrong, and so is a warning."""
        self.read(name, message)
        finding = Finding(
            "",
            "",
            method,
            "",
            None,
            "doubtful_reading",
            N_("{name}: {message}.", name=name, message=message),
        )
        self.findings.append(finding)

    def code_page(self, name: str, method: str, encoding: str, labels: Iterable[str]) -> None:
        """A guessed code page, which is a doubt if it decides how any label is spelled."""
        accented = [quoted(text) for text in dict.fromkeys(labels) if not text.isascii()]
        message = N_(
            "its code page is not stated, and was taken as {encoding}{giving}; `encoding:` "
            "confirms it or sets another",
            encoding=encoding,
            giving=N_(", giving {names}", names=listed(accented[:3])) if accented else "",
        )
        (self.doubt if accented else self.inferred)(name, method, message)
