"""The one estimate of each measure to put first, for each region and sex."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mortflow.engine import schemas
from mortflow.engine.frames import flagged, having, select
from mortflow.engine.schemas import UNIT
from mortflow.methods.best_table import MEASURES


class Choice(NamedTuple):
    method: str
    # None stands for the region's model family.
    variant: str | None
    why: str
    # Where the method has its own name for the measure.
    indicator: str = ""
    # Used only beside the best estimate, where nothing else in any round gives the measure, and
    # never with a doubtful flag.
    last_resort: bool = False


def _table(variant: str, why: str) -> Choice:
    return Choice("life_table", variant, why)


_RATES = _table("rates", "From the death rates supplied, with no model.")
_GIVEN = _table("given", "From the life table supplied.")
_LOGIT = _table("logit", "Joins the study's own child and adult estimates.")
_LOG_QUAD = _table("log_quad", "Fits both child and adult mortality.")
_MODEL = _table(
    "model", "From child mortality alone: adult mortality is the model's, not measured."
)
_MATCHED = _table("matched", "A model table matched to a figure known from elsewhere.")
_OBSERVED = _table(
    "observed", "From reported deaths with no correction, so mortality may be too low."
)
_CHILD = (
    Choice("birth_history", "0-4", "Measured directly, from the dates of births and deaths."),
    Choice(
        "child_trend", None, "The trend through all rounds, which evens out the errors of each."
    ),
    Choice(
        "mortality_level", None, "From mothers aged 20 to 34, whose reports are the most reliable."
    ),
    _MODEL._replace(why="The model table at the level of the trend."),
    _RATES,
    _GIVEN,
    _MATCHED,
    _OBSERVED,
)
# For each measure, from the most to the least preferred.
PREFERENCES = {
    "1q0": _CHILD,
    "5q0": _CHILD,
    "45q15": (
        _RATES,
        _GIVEN,
        _table("ggb_seg", "Reported deaths, corrected for omissions and for census coverage."),
        _table("ggb", "Reported deaths, corrected for omissions."),
        _table("seg", "Reported deaths, corrected for omissions."),
        _LOGIT,
        Choice(
            "siblings",
            "timaeus",
            "The mean over respondents' ages, from their siblings' survival.",
            "mean_45q15",
        ),
        Choice(
            "orphanhood",
            "timaeus",
            "The mean over respondents' ages, from their parents' survival.",
            "mean_45q15",
        ),
        _LOG_QUAD,
        _MODEL,
        _MATCHED,
        _OBSERVED,
    ),
    "35q15": (Choice("sibling_history", "0-6", "Measured directly, from sibling histories."),),
    "e0": (_RATES, _GIVEN, _LOGIT, _LOG_QUAD, _MODEL, _MATCHED, _OBSERVED),
    "e15": (
        _RATES,
        _GIVEN,
        _table("ggb_seg", "Reported deaths, corrected for omissions and for census coverage."),
    ),
    "completeness": (
        Choice("best_estimate", "", "Adults' reported deaths, over those of the best estimate."),
        Choice(
            "death_distribution",
            "ggb_seg",
            "The method least upset by a change in census coverage.",
        ),
        Choice(
            "death_distribution",
            "preston_coale",
            "From one census, taking fertility and mortality to have been steady.",
            last_resort=True,
        ),
    ),
    "mmr": (
        Choice("sibling_history", "0-6", "Measured directly, from sibling histories.", "prmr"),
        Choice("sisterhood", "", "From sisters' deaths, with the adjusted fertility rate."),
        Choice(
            "best_estimate",
            "",
            "Last year's deaths in the household, corrected by the best estimate's completeness.",
            "prmr",
            last_resort=True,
        ),
        *(
            Choice("household_maternal", variant, why, "prmr", last_resort=True)
            for variant, why in (
                ("adjusted", "Last year's deaths and births, each corrected for omissions."),
                ("reported", "Last year's deaths and births, with no correction for omissions."),
            )
        ),
    ),
    "tfr": (
        Choice("birth_history", "0-2", "Measured directly, from birth histories."),
        Choice("pf_ratio", "", "Last year's births, scaled to lifetime births."),
    ),
    "un_joint_score": (
        Choice("age_quality", "", "The United Nations' summary of a census's ages."),
    ),
    "whipple": (Choice("age_quality", "", "The usual measure of rounding to 0 and 5."),),
}
# They describe the data, and not the people.
OF_THE_DATA = ("un_joint_score", "whipple")
# The variant of each best estimate's life table.
BEST_TABLES = {"best_estimate": "best", "area_estimate": "area"}
# Why the best estimate is put first, by its basis.
MEASURED = "All the evidence on one curve, with each method's bias and errors."
CARRIED = "Carried beyond the dates that the evidence measures, at its trend and the usual pace."
MODELLED = "Taken wholly or partly from a model, since the evidence does not measure it."
POOLED = "The best estimate of the whole, moved by this area's pooled departure from it."
# An estimate with one of these flags is used only if its round has no other.
DOUBTFUL = ("completeness_out_of_range", "implausible", "unstable_population")
# What no population has come near, and so is never put first.
POSSIBLE = {"e0": (10, 100), "e15": (10, 85), "5q0": (0, 0.75), "1q0": (0, 0.6), "tfr": (0, 15)}
# Whose answers an estimate may be from, the most preferred first. Any other group is a category.
GROUPS = ("", "both", "female", "male")

CHOICES = pd.DataFrame(
    choice._asdict() | {"measure": measure, "rank": rank, "indicator": choice.indicator or measure}
    for measure, choices in PREFERENCES.items()
    for rank, choice in enumerate(choices)
).rename(columns={"variant": "wanted_variant"})
# All that is looked at here. A log-quadratic table's k tells whether it had adult data.
INDICATORS = (*CHOICES.indicator.unique(), "k")


def classical(summaries: pd.DataFrame, rounds: pd.DataFrame, last_resorts: bool) -> pd.DataFrame:
    """From the latest round that has the measure, the most preferred method's estimate.

    `summaries` also has each row's model `family`.
    """
    offered = _offered(_eligible(summaries))
    offered = offered.assign(doubtful=flagged(offered, *DOUBTFUL))
    offered = offered[~offered.last_resort | (~offered.doubtful & last_resorts)]
    for measure, limits in POSSIBLE.items():
        offered = offered[(offered.measure != measure) | offered.value.between(*limits)]

    dates = rounds[[*UNIT, "date"]].rename(columns={"date": "round_date"})
    offered = offered.merge(dates, how="left", on=list(UNIT))
    offered = offered.assign(
        # A projected round has no table, and is dated by its estimates.
        latest_first=-offered.round_date.fillna(offered.date),
        group_rank=offered.group.map({group: rank for rank, group in enumerate(GROUPS)}),
    )
    preference = ["last_resort", "latest_first", "round", "doubtful", "rank", "group_rank"]
    chosen = offered.sort_values(preference).drop_duplicates(["region", "measure", "sex"])
    return _without_outranked_totals(chosen)[schemas.HEADLINES.names]


def _offered(estimates: pd.DataFrame) -> pd.DataFrame:
    """Those that are among the CHOICES, with their columns."""
    labels = ["method", "variant", "indicator", "family"]
    kind = estimates.groupby(labels, sort=False).ngroup()
    kinds = estimates.assign(kind=kind).drop_duplicates("kind")[[*labels, "kind"]].merge(CHOICES)
    kinds = kinds[kinds.variant == kinds.wanted_variant.fillna(kinds.family)].drop(columns=labels)
    return estimates.assign(kind=kind)[kind.isin(kinds.kind)].merge(kinds, on="kind")


def _eligible(summaries: pd.DataFrame) -> pd.DataFrame:
    rows = select(summaries, group=GROUPS)
    # A flat trend only repeats an earlier level under a later date.
    rows = rows[~((rows.method == "child_trend") & flagged(rows, "assumed_value"))]
    # With no adult data the log-quadratic table is one more model of child mortality.
    log_quad = select(rows, variant="log_quad")
    shaped = (log_quad.indicator == "k") & (log_quad.value != 0)
    has_adults = shaped.groupby([log_quad[name] for name in (*UNIT, "sex")]).transform("any")
    return rows.drop(log_quad.index[~has_adults.to_numpy(bool)])


def _without_outranked_totals(chosen: pd.DataFrame) -> pd.DataFrame:
    """A figure for both sexes would contradict better ones for each sex beside it."""
    each_sex = select(chosen, sex=("male", "female")).groupby(["region", "measure"])["rank"]
    beside = chosen.join(each_sex.agg(sexes="size", best="min"), on=["region", "measure"])
    return chosen[~((beside.sex == "both") & (beside.sexes == 2) & (beside.best < beside["rank"]))]


def latest_best(summaries: pd.DataFrame, rounds: pd.DataFrame) -> pd.DataFrame:
    """The best estimate at each region's latest round, and not at a projected one."""
    best = select(summaries, method="best_estimate", indicator=MEASURES).merge(rounds[list(UNIT)])
    latest = best.sort_values(["date", "round"]).drop_duplicates("region", keep="last")
    return best.merge(latest[list(UNIT)])


def latest_pooled(summaries: pd.DataFrame) -> pd.DataFrame:
    """The same for the areas, which are read at their roots' rounds."""
    pooled = select(summaries, method="area_estimate", indicator=MEASURES)
    pooled = pooled[~flagged(pooled, "projected")]
    latest = pooled.sort_values(["date", "round"]).drop_duplicates("region", keep="last")
    return pooled.merge(latest[list(UNIT)])


def with_best(chosen: pd.DataFrame, best: pd.DataFrame) -> pd.DataFrame:
    """These best estimates in place of their regions' other figures for the four main measures."""
    is_pooled = (best.method == "area_estimate") & ~flagged(best, "not_pooled")
    bases = [is_pooled, flagged(best, "modelled"), flagged(best, "carried")]
    why = np.select(bases, [POOLED, MODELLED, CARRIED], MEASURED)
    replaced = having(chosen, {"measure": tuple(MEASURES), "region": tuple(best.region.unique())})
    # An area's own completeness goes with its own best estimate, and not with the pooled one.
    pooled = tuple(best.region[is_pooled].unique())
    replaced |= having(
        chosen, {"method": "best_estimate", "measure": "completeness", "region": pooled}
    )
    first = best.assign(measure=best.indicator, why=why)[schemas.HEADLINES.names]
    return pd.concat([first, chosen[~replaced]], ignore_index=True)
