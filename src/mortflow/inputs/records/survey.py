"""One survey, from its file to its tables."""

from collections.abc import Mapping

from mortflow.errors import refuse
from mortflow.inputs.log import Log
from mortflow.inputs.records import dhs, questionnaire, record_file
from mortflow.inputs.records.sample import Sample, Survey
from mortflow.inputs.study.specs import SurveySpec


def tabulate(
    spec: SurveySpec, rounds: Mapping[str, float], covariates: Mapping[str, str], log: Log
) -> Survey:
    round_ = spec.round or (next(iter(rounds)) if len(rounds) == 1 else None)
    date = rounds.get(round_ or "")
    if spec.format == "records" and date is None:
        raise refuse(
            spec.file, "its round has no date", "Give it a `round:`, and list that under `rounds:`."
        )
    if spec.format == "dhs" and (spec.columns or spec.codes):
        raise refuse(
            spec.file,
            "a DHS file's variables are fixed",
            "Remove `columns:` and `codes:`, or use `format: records`.",
        )
    with record_file.opened(spec) as file:
        sample = Sample(file, log, covariates)
        if spec.format == "dhs":
            date = dhs.tabulate(sample, date)
        else:
            questionnaire.tabulate(sample)
    assert date is not None
    round_ = round_ or str(int(date))
    return sample.finish(round_, date)
