"""Tries the bundle for Windows under Wine: an example, a rerun, a network folder and the app.

Give it the zip that `make bundle` made, and any trials by name to run only those. It needs
Debian's wine, wine64 and gcc-mingw-w64-x86-64-win32. Wine is not Windows: it has no virus
scanner, no Excel to hold a file open, and no limit of 260 characters.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import pandas as pd

import mortflow
from mortflow.base import paths

TABLES = ("headlines", "estimates", "life_tables")
DOCUMENTS = ("chapter.docx", "report.html", "tables.xlsx")
# Wine 8 lacks this function, which packages written in Rust call for random numbers.
RANDOM_NUMBERS = "LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n"


class Wine:
    def __init__(self, folder: Path, bundle: Path) -> None:
        self.prefix, self.drive = folder / "prefix", folder / "prefix/drive_c"
        self.environment = os.environ | {"WINEPREFIX": str(self.prefix), "WINEDEBUG": "-all"}
        self.environment["WINEDLLOVERRIDES"] = "ucrtbase=n,b;mscoree,mshtml,winebrowser.exe="
        self.call("wineboot", "--init")
        self.call("winecfg", "-v", "win10")
        # People unpack it in folders with spaces and accents.
        shutil.unpack_archive(bundle, self.drive / "Mes données")
        self.command = ("wine", "cmd", "/c", r"C:\Mes données\mortflow\mortflow.bat")
        self._suit_wine(self.drive / "Mes données/mortflow/python", folder)

    def _suit_wine(self, python: Path, folder: Path) -> None:
        """Windows itself needs none of this."""
        (python / "DLLs/_wmi.pyd").rename(python / "DLLs/_wmi.unused")
        (definition := folder / "forward.def").write_text(RANDOM_NUMBERS)
        library = self.drive / "windows/system32/bcryptprimitives.dll"
        link = ["x86_64-w64-mingw32-gcc", "-shared", "-nostdlib", "-Wl,--entry=0"]
        subprocess.run([*link, "-o", library, definition], check=True)

    def call(self, *command: str) -> str:
        done = subprocess.run(
            command, env=self.environment, input="", capture_output=True, errors="replace"
        )
        if done.returncode:
            sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
        return done.stdout + done.stderr

    def mortflow(self, what: str, *arguments: str) -> str:
        start, said = time.perf_counter(), self.call(*self.command, *arguments)
        print(f"{what}: {time.perf_counter() - start:.0f} s", flush=True)
        return said


def same_as_here(results: Path, study: Path) -> None:
    there, here = mortflow.read_results(results), mortflow.estimate(study)
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(there, name), getattr(here, name), rtol=1e-6)
    assert all((results / name).stat().st_size for name in DOCUMENTS)
    print("  its figures are those of this system, to six digits")


def example_and_rerun(wine: Wine) -> None:
    study = shutil.copytree(paths.EXAMPLES / "mokola", wine.drive / "étude")
    arguments = ("run", r"C:\étude", "--out", r"C:\out")
    wine.mortflow("An example", *arguments)
    same_as_here(wine.drive / "out/mokola", study)
    parents = pd.read_csv(study / "parents.csv")
    parents.assign(dead=parents.dead + 1).to_csv(study / "parents.csv", index=False)
    said = wine.mortflow("A rerun after an edit", *arguments)
    assert "best estimate" in said and "child mortality" not in said, said
    same_as_here(wine.drive / "out/mokola", study)


def network_folder(wine: Wine) -> None:
    (share := wine.prefix / "dosdevices/unc/server/share").mkdir(parents=True)
    wine.mortflow("A network folder", "run", "simulated_districts", "--out", r"\\server\share\out")
    same_as_here(share / "out/simulated_districts", paths.examples()["simulated_districts"])


def app(wine: Wine) -> None:
    """Started as a double click starts it."""
    pipe, local = subprocess.PIPE, urllib.request.build_opener(urllib.request.ProxyHandler({}))
    server = subprocess.Popen(
        wine.command, env=wine.environment, stdin=pipe, stdout=pipe, stderr=pipe, errors="replace"
    )
    addresses = (re.search(r"http://127\.0\.0\.1:\S+", line) for line in server.stdout or ())
    address = next(filter(None, addresses))[0]

    def ask(path: str, form: bytes | None = None) -> bytes:
        return local.open(address + path, form).read()

    assert "javascript" in local.open(f"{address}static/app.js").headers["Content-Type"]
    ask("start", b"example=mokola")
    ask("study/mokola/run", b"")
    while json.loads(ask("study/mokola/progress"))["active"]:
        time.sleep(1)
    assert ask("study/mokola/files/chapter.docx").startswith(b"PK")
    print("The app ran an example, and served its chapter.")


def main(bundle: Path, wanted: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        wine = Wine(Path(folder), bundle)
        try:
            for trial in (example_and_rerun, network_folder, app):
                if trial.__name__ in wanted or not wanted:
                    trial(wine)
        finally:
            subprocess.run(["wineserver", "--kill"], env=wine.environment)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
