"""Builds dist/mortflow-VERSION-windows.zip, which has its own Python and needs no installing.

It runs on any system that has micromamba, uv and the network.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from mortflow.version import __version__

ROOT = Path(__file__).resolve().parents[1]
PYTHON = "3.12"
# What only compilers, debuggers and installers use.
UNUSED = (
    *("**/*.pdb", "*/*.lib", "Library/include", "Library/lib", "include", "libs", "Tools"),
    *("Scripts", "bin", "conda-meta", "Lib/site-packages/bin", "Lib/site-packages/*/tests"),
    *("Lib/site-packages/pyarrow/include", "Lib/site-packages/mortflow-*/direct_url.json"),
)


def _program(name: str) -> str:
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    return shutil.which(name, path=path) or sys.exit(f"Building the bundle needs {name}.")


def fill(folder: Path) -> None:
    python = folder / "python"
    create = [_program("micromamba"), "create", "--yes", "--quiet", "--always-copy"]
    create += ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
    subprocess.run([*create, "--prefix", python, f"python={PYTHON}"], check=True)
    # Away from Windows, micromamba puts pip in a folder that Windows would take for Lib.
    if "lib" in {path.name for path in python.iterdir()}:
        shutil.rmtree(python / "lib")
    install = [_program("uv"), "pip", "install", "--quiet", "--link-mode", "copy"]
    install += ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON]
    install += ["--python", sys.executable, "--target", str(python / "Lib/site-packages")]
    install += ["--refresh-package", "mortflow", "-c", "constraints.txt", "."]
    subprocess.run(install, cwd=ROOT, check=True)
    for path in [path for pattern in UNUSED for path in python.glob(pattern)]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
    for path in (ROOT / "bundle/mortflow.bat", ROOT / "LICENSE"):
        shutil.copy(path, folder)


def build() -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        fill(Path(scratch, "mortflow"))
        name = ROOT / "dist" / f"mortflow-{__version__}-windows"
        return Path(shutil.make_archive(str(name), "zip", scratch))


if __name__ == "__main__":
    made = build()
    print(f"{made}: {made.stat().st_size / 1e6:.0f} MB")
