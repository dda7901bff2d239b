"""Every kind of finding, from the one that matters most to the one that matters least."""

from typing import NamedTuple


class Kind(NamedTuple):
    severity: str
    title: str
    # Whether the finding is the reason that an estimate has no value.
    explains: bool = False


KINDS = {
    "impossible_input": Kind("error", "No population could give these figures", True),
    "sample_figures": Kind("error", "A table still holds the starter's simulated figures"),
    "published_differs": Kind("error", "A published figure differs from the recomputed one"),
    "bad_row": Kind("error", "Faulty rows were left out"),
    "doubtful_reading": Kind("warning", "A file may not mean what it was taken to"),
    "incomplete_records": Kind("warning", "A file of records has gaps or faults"),
    "sex_reversal": Kind("warning", "Women appear to die younger than men"),
    "completeness_out_of_range": Kind("warning", "Death reports are too poor to correct reliably"),
    "methods_disagree": Kind("warning", "Methods disagree about adult mortality"),
    "implausible": Kind("warning", "A result is implausible"),
    "total_mismatch": Kind("warning", "Figures that should agree do not"),
    "name_variant": Kind("warning", "A name is spelled in more than one way"),
    "poor_age_reporting": Kind("warning", "Ages are poorly reported"),
    "not_monotonic": Kind("warning", "Deaths seem to have gone unreported at some ages"),
    "sex_ratio_at_birth": Kind("warning", "Sons or daughters seem to have gone unreported"),
    "few_deaths": Kind("warning", "Estimates rest on fewer than ten deaths"),
    "extrapolated": Kind("warning", "A projection reaches far beyond the data"),
    "closed_early": Kind("warning", "A life table has no detail for old age"),
    "ages_divided": Kind("warning", "Wide age groups were divided"),
    "negative_multiplier": Kind("warning", "The pattern of births rules out an estimate", True),
    "outside_model_range": Kind("warning", "Data lie outside what the models cover", True),
    "negative_count": Kind("warning", "An adjustment gives a negative count"),
    "missing_input": Kind("warning", "More data would give more estimates", True),
    "separation": Kind("warning", "An odds ratio has no finite value", True),
    "heaping_at_12_months": Kind("warning", "Ages at death are rounded to one year"),
    "small_expected_count": Kind("warning", "A chi-square test rests on small counts"),
    "negative_rate": Kind("warning", "A fertility rate came out negative", True),
    "no_deaths": Kind("info", "No deaths were reported in a group", True),
    "empty_category": Kind("info", "A group has nobody in it", True),
    "not_estimable": Kind("info", "An estimate could not be made", True),
    "unreliable_date": Kind("info", "An estimate's date is unreliable"),
    "assumed_value": Kind("info", "A value was assumed"),
    "groups_pooled": Kind("info", "Age groups were pooled"),
    "failed_replicates": Kind("info", "An interval rests on fewer replicates than were drawn"),
    "partial_interval": Kind("info", "An interval carries only part of the sampling error"),
    "lone_cluster": Kind("info", "A stratum has a single cluster"),
    "missing_values": Kind("info", "Some answers are missing"),
    "unknown_age": Kind("info", "Some ages are unknown"),
    "ages_regrouped": Kind("info", "Age groups were merged"),
    "total_changed": Kind("info", "Smoothing changed the total"),
    "set_aside": Kind("info", "Rows that no method uses were set aside"),
    "read_as": Kind("info", "How a file was understood"),
    "age_reporting": Kind("info", "The quality of age reporting"),
}
RANK = {code: rank for rank, code in enumerate(KINDS)}
BIT = {code: 1 << rank for code, rank in RANK.items()}
EXPLAINING = sum(BIT[code] for code, kind in KINDS.items() if kind.explains)
FEW_DEATHS = 10


class Finding(NamedTuple):
    """A row of findings.csv, less the severity, which follows from the code."""

    region: str
    round: str
    method: str
    sex: str
    age: int | None
    code: str
    message: str


def flag_names(bits: int) -> str:
    return ";".join(code for code, bit in BIT.items() if bits & bit)
