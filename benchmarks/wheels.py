"""Whether the pinned packages install without a compiler, on each system and Python admitted.

It needs the network. uv resolves for the other systems, since pip would read the requirements'
markers as they apply to this one.
"""

import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).resolve().parents[1]
SYSTEMS = (
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "x86_64-apple-darwin",
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
)
# Published only as source, which is plain Python.
WITHOUT_WHEEL = "connection-pool"


def problem(system: str, python: str) -> str:
    command = ["uv", "pip", "compile", "--quiet", "pyproject.toml", "-c", "constraints.txt"]
    command += ["--python-platform", system, "--python-version", python]
    command += ["--only-binary", ":all:", "--no-binary", WITHOUT_WHEEL]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    return " ".join(done.stderr.split()) if done.returncode else ""


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pythons = SpecifierSet(project["requires-python"]).filter(f"3.{n}" for n in range(8, 20))
    found = {(system, python): problem(system, python) for python in pythons for system in SYSTEMS}
    for (system, python), said in found.items():
        print(f"Python {python} on {system}: {said or 'no compiler needed'}")
    sys.exit(any(found.values()))


if __name__ == "__main__":
    main()
