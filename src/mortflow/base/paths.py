"""Where the workflow's own files are, in a checkout or in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
WORKFLOW = PACKAGE / "workflow" if (PACKAGE / "workflow/Snakefile").exists() else PACKAGE.parents[1]
CONSTANTS = WORKFLOW / "resources" / "constants"
EXAMPLES = WORKFLOW / "resources" / "examples"
STARTER = WORKFLOW / "resources" / "starter"
PROFILES = WORKFLOW / "config" / "profiles"


def examples() -> dict[str, Path]:
    """The bundled studies by name."""
    return {path.parent.name: path for path in sorted(EXAMPLES.glob("*/study.yaml"))}
