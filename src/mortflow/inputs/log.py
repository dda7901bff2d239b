"""What was noticed while a study's files were read."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from mortflow.engine.columns import Labels
from mortflow.engine.findings import Finding
from mortflow.errors import Problem, listed, quoted
from mortflow.locale import N_, Message


@dataclass
class Log:
    skip_bad_rows: bool
    labels: Labels = field(default_factory=Labels)
    # Faults that stop the run.
    problems: list[Problem | str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    # For each file, how it was read.
    readings: dict[str, list[str]] = field(default_factory=dict)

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
