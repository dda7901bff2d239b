"""The one estimate of each measure to put first, for each region and sex."""

from typing import NamedTuple

import numpy as np

from mortflow.audit.estimates import Estimates
from mortflow.engine import grouping
from mortflow.engine.grouping import Columns
from mortflow.engine.schemas import UNIT
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array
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
# By the best estimate's basis.
_BEST = (
    "All the evidence on one curve, with each method's bias and errors.",
    "Carried beyond the dates that the evidence measures, at its trend and the usual pace.",
    "Taken wholly or partly from a model, since the evidence does not measure it.",
    "The best estimate of the whole, moved by this area's pooled departure from it.",
)
# An estimate with one of these flags is used only if its round has no other.
DOUBTFUL = ("completeness_out_of_range", "implausible", "unstable_population")
# What no population has come near, and so is never put first.
POSSIBLE = {"e0": (10, 100), "e15": (10, 85), "5q0": (0, 0.75), "1q0": (0, 0.6), "tfr": (0, 15)}


def _outranked_totals(chosen: Estimates, rank: Array) -> Array:
    """Figures for both sexes that would sit beside better ones for each, and contradict them."""
    others = (chosen.columns | {"sex": np.full(len(chosen), sex)} for sex in (MALE, FEMALE))
    male, female = (grouping.find(chosen.columns, other, ("region", "sex")) for other in others)
    better = np.minimum(rank[male], rank[female]) < rank
    return (chosen["sex"] == BOTH) & (male >= 0) & (female >= 0) & better


def best_first(classical: Columns, summaries: Estimates, rounds: Columns) -> Columns:
    """The best estimate at each region's latest round, in place of the methods' own measures."""
    labels = summaries.labels
    best = summaries.take(summaries.is_(method="best_estimate"))
    at = grouping.find(rounds, best.columns, UNIT)
    best = best.take(np.flatnonzero(at >= 0))
    order = np.lexsort((labels.ranks()[best["round"]], best["date"], best["region"]))[::-1]
    latest = grouping.rows(best.columns, order[grouping.starts(best["region"][order])])
    best = best.take(grouping.find(latest, best.columns, UNIT) >= 0)
    pooled = summaries.take(summaries.is_(method="area_estimate"))
    best = best.take(~np.isin(best["region"], pooled["region"]))
    best = Estimates({n: np.concatenate([best[n], pooled[n]]) for n in best.columns}, labels)
    places = {measure: order for order, measure in enumerate(PREFERENCES)}
    bases = [best.is_(method="area_estimate"), best.flagged("modelled"), best.flagged("carried")]
    first = best.columns | {
        "measure": best["indicator"],
        "order": labels.translate(best["indicator"], places),
        "why": labels.codes(_BEST)[np.select(bases, [3, 2, 1], 0)],
    }
    replaced = np.isin(classical["measure"], labels.codes(MEASURES)) & np.isin(
        classical["region"], best["region"]
    )
    return {name: np.concatenate([first[name], own[~replaced]]) for name, own in classical.items()}


def choose(summaries: Estimates, round_dates: Array, family: Array, last_resorts: bool) -> Columns:
    """From the latest round that has the measure, the most preferred method's estimate.

    `round_dates` and `family` give those of each row.
    """
    labels = summaries.labels
    shaped = summaries.take(
        summaries.is_(variant="log_quad", indicator="k") & (summaries["value"] != 0)
    )
    eligible = summaries.is_(group=("", "both", "female", "male"))
    # A flat trend only repeats an earlier level under a later date.
    eligible &= ~(summaries.is_(method="child_trend") & summaries.flagged("assumed_value"))
    # With no adult data the log-quadratic table is one more model of child mortality.
    modelled = np.flatnonzero(summaries.is_(variant="log_quad"))
    eligible[modelled] = (
        grouping.find(shaped.columns, summaries.take(modelled).columns, ("region", "round", "sex"))
        >= 0
    )
    blocks = []
    for order, (measure, choices) in enumerate(PREFERENCES.items()):
        named = np.flatnonzero(
            eligible & summaries.is_(indicator=tuple(c.indicator or measure for c in choices))
        )
        low, high = POSSIBLE.get(measure, (-np.inf, np.inf))
        named = named[(summaries["value"][named] >= low) & (summaries["value"][named] <= high)]
        offered, rank = summaries.take(named), np.full(len(named), -1)
        for number, choice in enumerate(choices):
            variant = family[named] if choice.variant is None else labels.code(choice.variant)
            own = offered.is_(method=choice.method, indicator=choice.indicator or measure)
            if choice.last_resort:
                own &= ~offered.flagged(*DOUBTFUL) & last_resorts
            rank[own & (offered["variant"] == variant)] = number
        series = grouping.identity(offered.columns, ("region", "sex"))
        # The codes of the sexes put both before female before male.
        best = np.lexsort(
            (
                -offered["group"],
                rank,
                offered.flagged(*DOUBTFUL),
                labels.ranks()[offered["round"]],
                -round_dates[named],
                np.array([choice.last_resort for choice in choices])[rank],
                series,
            )
        )
        best = best[rank[best] >= 0]
        best = best[grouping.starts(series[best])]
        best = best[~_outranked_totals(offered.take(best), rank[best])]
        extra = {
            "why": labels.codes(c.why for c in choices)[rank[best]],
            "order": np.full(len(best), order),
        }
        blocks.append(
            offered.take(best).columns
            | extra
            | {"measure": np.full(len(best), labels.code(measure))}
        )
    return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
