"""What a study's results were made from."""

from typing import Any

from mortflow.base.files import checksum
from mortflow.inputs.data import Data
from mortflow.inputs.study import settings
from mortflow.inputs.study.study import Study
from mortflow.pipeline import fingerprints
from mortflow.pipeline.runs import Run
from mortflow.version import FORMAT_VERSION, __version__


def provenance(study: Study, data: Data, run: Run) -> dict[str, Any]:
    drawn = {"uncertainty.replicates": data.settings["uncertainty.replicates"]}
    return {
        "format_version": FORMAT_VERSION,
        "study": study.name,
        "language": study.language,
        "selection": {"regions": run.regions, "rounds": run.rounds},
        "versions": {"mortflow": __version__} | fingerprints.versions(),
        "code_and_constants": fingerprints.of_library(),
        "rounds": study.rounds,
        "settings": settings.readable(study.settings | drawn),
        "regions": {name: settings.readable(given) for name, given in study.regions.items()},
        "inputs": {name: {"sha256": checksum(path)} for name, path in study.files().items()},
        "readings": dict(sorted(data.log.readings.items())),
    }
