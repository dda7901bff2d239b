"""Timing whole commands, and reading what the jobs logged."""

import io
import shutil
import statistics
import subprocess
import sys
import tarfile
import time
from pathlib import Path

Command = tuple[str, ...]
ROOT = Path(__file__).resolve().parents[1]
RELEASE = "bb49c45"
MORTFLOW = (sys.executable, "-m", "mortflow")
# One run's time varies by more than a twentieth, so the median of several is taken.
TURNS = 3


def install_release(folder: Path) -> Command:
    """From this repository's history, with the versions that it pinned."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(source := folder / "source", filter="data")
    subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
    python = str(folder / "env/bin/python")
    install = [python, "-m", "pip", "install", "-c", source / "constraints.txt", source]
    subprocess.run(install, check=True, capture_output=True)
    return python, "-m", "mortflow"


def seconds(*command: object, cwd: Path | None = None) -> float:
    start = time.perf_counter()
    subprocess.run([*map(str, command)], cwd=cwd, check=True, capture_output=True)
    return time.perf_counter() - start


def run(study: object, out: Path, mortflow: Command = MORTFLOW) -> float:
    return seconds(*mortflow, "run", study, "--out", out, "--cores", 2)


def fresh_run(study: object, out: Path, mortflow: Command = MORTFLOW) -> float:
    shutil.rmtree(out, ignore_errors=True)
    return run(study, out, mortflow)


def in_turns(study: object, out: Path, release: Command) -> tuple[float, float]:
    """The seconds that this code and the release take. A machine's slow spells fall on both."""
    turns = [(fresh_run(study, out, release), fresh_run(study, out)) for _ in range(TURNS)]
    then, now = map(statistics.median, zip(*turns, strict=True))
    return now, then


def jobs(out: Path, newer_than: Path | None = None) -> dict[str, list[tuple[float, float]]]:
    """The seconds (after imports) and peak MB of each job, by rule."""
    found: dict[str, list[tuple[float, float]]] = {}
    for log in sorted(out.glob(".work/*/logs/**/*.log")):
        if newer_than and log.stat().st_mtime < newer_than.stat().st_mtime:
            continue
        rule = log.stem if log.parent.name == "logs" else log.parent.name
        spent, peak = (float(line.split()[1]) for line in log.read_text().splitlines())
        found.setdefault(rule, []).append((spent, peak))
    return found


def show_jobs(out: Path, newer_than: Path | None = None) -> None:
    print("\n| rule | jobs | seconds in all | longest | most MB |\n| --- | --- | --- | --- | --- |")
    for rule, each in jobs(out, newer_than).items():
        spent, peaks = zip(*each, strict=True)
        print(f"| {rule} | {len(each)} | {sum(spent):.1f} | {max(spent):.1f} | {max(peaks):.0f} |")
    print()


def show_size(out: Path) -> None:
    size = sum(path.stat().st_size for path in out.rglob("*") if path.is_file())
    most = max(peak for each in jobs(out).values() for _, peak in each)
    print(
        f"Its results and work folder take {size / 1e6:,.0f} MB, and a job {most:,.0f} MB at most."
    )


def compare(what: str, took: float, against: float, limit: float | None) -> None:
    verdict = "" if limit is None else f"{limit} ({'met' if took <= limit * against else 'MISSED'})"
    print(f"| {what} | {took:.1f} | {against:.1f} | {took / against:.2f} | {verdict} |", flush=True)
