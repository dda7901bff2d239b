"""Refuses a run whose results would replace a user's files, or those of another study."""

from pathlib import Path

from mortflow.base.files import checksum, read_json
from mortflow.errors import quoted, refuse
from mortflow.inputs.study.study import Study
from mortflow.locale import tr
from mortflow.pipeline.results_folder import ResultsFolder
from mortflow.pipeline.runs import RESULTS, WORK


def check(out: Path, run: str, study: Study) -> None:
    for name in dict.fromkeys((study.name, run)):
        _check_study(ResultsFolder(out / name), out / WORK / name / "request.json", study)
    folder, inputs = ResultsFolder(out / run), {file.resolve() for file in study.files().values()}
    written = folder.written()
    for path in (folder.path / name for name in (*RESULTS, *written)):
        if path.exists() and (not written or path.resolve() in inputs):
            cure = tr("Choose another `--out`, or another `name:` for the study.")
            raise refuse(path.resolve(), tr("the results would replace it"), cure)


def _check_study(folder: ResultsFolder, request: Path, study: Study) -> None:
    provenance, owners = folder.provenance, folder.study_files()
    if not owners and request.exists() and "digest" not in (asked := read_json(request)):
        # Release 1.0 named the study only in its work folder.
        owners = [Path(asked["study"])]
    present = [path for path in owners if path.is_file()]
    if not provenance or any(path.samefile(study.path) for path in present):
        return
    then = {known["sha256"] for known in provenance["inputs"].values()}
    now = {checksum(path) for path in study.files().values() if path.is_file()}
    # Without the first study file, one that shares a round with it (or else a file) is it, moved.
    rounds = provenance["rounds"].items(), study.rounds.items()
    moved = not present and (rounds[0] & rounds[1] if all(rounds) else then & now)
    if then != now and not moved:
        other, name = next(iter(present + owners), tr("another study")), quoted(study.name)
        what = tr(
            "it holds the results of {other}, and {path} is also named {name}",
            other=other,
            path=study.path,
            name=name,
        )
        cure = tr("Give it its own `name:`, choose another `--out`, or move the old results away.")
        raise refuse(folder.path.resolve(), what, cure)
