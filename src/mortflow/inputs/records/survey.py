"""One entry under `surveys`, from its files to its tables: a survey, or an extract's samples."""

from collections.abc import Mapping

from mortflow.errors import quoted, refuse
from mortflow.inputs.log import Log
from mortflow.inputs.records import dhs, ipums, mics, questionnaire, record_file
from mortflow.inputs.records.ipums_file import IpumsFile
from mortflow.inputs.records.sample import Sample, Survey
from mortflow.inputs.study.specs import SurveySpec
from mortflow.locale import N_, tr

_UNDATED = N_("Give it a `round:`, and list that under `rounds:`.")


def tabulate(
    spec: SurveySpec, rounds: Mapping[str, float], covariates: Mapping[str, str], log: Log
) -> list[Survey]:
    if spec.format != "records" and (spec.columns or spec.codes):
        what = tr("a {format} file's variables are fixed", format=spec.format.upper())
        raise refuse(
            spec.file, what, tr("Remove `columns:` and `codes:`, or use `format: records`.")
        )
    round_ = spec.round or (next(iter(rounds)) if len(rounds) == 1 else None)
    date = rounds.get(round_ or "")
    if spec.format == "ipums":
        with record_file.opened(spec, IpumsFile) as file:
            samples = ipums.tabulate(file, log, covariates)
        if len(samples) == 1 and round_ and next(iter(samples)) not in rounds:
            samples = {round_: next(iter(samples.values()))}
        for label in samples.keys() - rounds.keys():
            cure = tr(
                "List it under `rounds:`, as in {label}: {other}-06-30.",
                label=quoted(label or 2010),
                other=label or 2010,
            )
            raise refuse(spec.file, tr("its round {label} has no date", label=quoted(label)), cure)
        return [sample.finish(label, rounds[label]) for label, sample in samples.items()]
    if spec.format == "mics":
        with mics.opened(spec) as files:
            sample = Sample(files["wm.sav"], log, covariates, spec)
            date = mics.tabulate(sample, files, date)
    elif spec.format == "dhs":
        with record_file.opened(spec) as file:
            date = dhs.tabulate(sample := Sample(file, log, covariates), date)
    elif date is None:
        raise refuse(spec.file, tr("its round has no date"), _UNDATED)
    else:
        with record_file.opened(spec) as file:
            questionnaire.tabulate(sample := Sample(file, log, covariates))
    return [sample.finish(round_ or str(int(date)), date)]
