"""What the best estimate decided for the user, and what it found wrong."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mortflow.demography.best import error_table, evidence, variants
from mortflow.demography.best.age_points import Kind
from mortflow.demography.best.evidence import INQUIRY, any_in, used
from mortflow.demography.best.inquiries import JUDGED
from mortflow.engine import frames
from mortflow.engine.batch import Batch
from mortflow.engine.frames import having, select
from mortflow.engine.series import AGELESS, Keys
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_, Message
from mortflow.methods.arrays import Array
from mortflow.methods.best_table import AGES

METHOD = "best_estimate"
# An inquiry conflicts with the others if they move its level this far, in log odds, from what its
# kind's errors led one to expect: by about a half. A point does if it has lost half its weight.
CONFLICTING_INQUIRY, CONFLICTING_POINT = 0.4, 0.5


def sheet(batch: Batch, about: pd.DataFrame, ages: Array = AGELESS) -> Sheet:
    """With a series for each row, under those of the usual labels that `about` has."""
    labels = {
        name: frames.label_codes(about[name], batch.labels)
        if name in about
        else np.full(len(about), batch.labels.code("both" if name == "sex" else ""))
        for name in ("region", "round", "variant", "sex", "group")
    }
    return batch.sheet(METHOD, None, Keys(date=np.full(len(about), np.nan), **labels), ages)


def _note(
    batch: Batch, about: pd.DataFrame, code: str, message: Message, **figures: object
) -> None:
    sheet(batch, about).note(code, np.ones(len(about), bool), message, **figures)


def _regions(points: pd.DataFrame) -> pd.DataFrame:
    return points[["region"]].drop_duplicates()


def unmatched(
    batch: Batch, points: pd.DataFrame, entry: Mapping[str, list[Any]], matches: np.ndarray
) -> None:
    concerned = points.region.isin(entry["region"]) if "region" in entry else True
    message = N_(
        "best_estimate.exclude names {points}, but no point here is so labelled. Check it "
        "against evidence.csv.",
        points=json.dumps(entry, ensure_ascii=False),
    )
    lacking = concerned & ~any_in(points, matches, "region")
    _note(batch, _regions(points[lacking]), "unmatched_setting", message)


def methods_without_errors(batch: Batch, points: pd.DataFrame, table: error_table.Rows) -> None:
    unlisted = select(points, left_out=evidence.UNLISTED)
    for method in sorted(set(unlisted.method.unique()) - {row["method"] for row in table}):
        message = N_(
            "The table of errors has no row for `{code}`, so the best estimate does not use it. "
            "Add one to the file that best_estimate.errors names.",
            code=method,
        )
        _note(batch, _regions(select(unlisted, method=method)), "unused_evidence", message)


def duplicates(batch: Batch, pairs: pd.DataFrame) -> None:
    message = N_(
        "This round's answers on {subject} give the same figures as those of round {other}, so "
        "they are counted once in the best estimate. If it is one inquiry, remove one of the two."
    )
    about = pairs[["region", "round"]]
    _note(batch, about, "repeated_inquiry", message, subject=pairs.source, other=pairs.round_kept)


def judged_kinds(batch: Batch, points: pd.DataFrame, table: error_table.Rows) -> None:
    """Only where the kind makes a difference."""
    by_kind = {row["method"] for row in table if row["inquiry"]}
    judged = having(points, {"left_out": "", "inquiry_from": JUDGED, "method": tuple(by_kind)})
    messages = {
        "census": N_(
            "Nothing says what kind of inquiry this round is. Going by its counts, it is given "
            "the errors of a census. If it is not one, say so under inquiries."
        ),
        "survey": N_(
            "Nothing says what kind of inquiry this round is. Going by its counts, it is given "
            "the errors of a survey other than a DHS or a MICS. A DHS would get a narrower "
            "interval. Say which it is under inquiries."
        ),
    }
    rounds = points.loc[judged, ["region", "round", "inquiry"]].drop_duplicates()
    for kind, message in messages.items():
        _note(batch, select(rounds, inquiry=kind), "assumed_value", message)


def unusual_levels(batch: Batch, points: pd.DataFrame) -> None:
    low = points[used(points) & (points.level < points.lowest)]
    low = low.drop_duplicates([*INQUIRY, "indicator"])
    message = N_(
        "This round's {name} from {method} averages {level:.1f} per 1,000. Few places that rely on "
        "such data have truly been under {lowest:.0f}, and most that reported so little had missed "
        "deaths. The best estimate allows for that. Check the table, and compare other sources."
    )
    figures = {"level": 1000 * low.level, "lowest": 1000 * low.lowest}
    about = low[["region", "round"]]
    _note(
        batch, about, "unusual_level", message, name=low.indicator, method=_sources(low), **figures
    )


def _sources(points: pd.DataFrame) -> np.ndarray:
    """Each point's method, or for one from a life table its variant, which says more."""
    return np.where(points.method == "life_table", points.variant, points.method)


def _entries(points: pd.DataFrame, *labels: str) -> np.ndarray:
    """For each point, an entry of `best_estimate.exclude` that names it by these labels too."""
    entries = []
    for point, method in zip(points.to_dict("records"), _sources(points), strict=True):
        entry = {"region": point["region"], "round": point["round"], "method": method}
        entry |= {name: point[name] for name in labels if pd.notna(point[name])}
        entry |= {"age": int(entry["age"])} if "age" in entry else {}
        entries.append(json.dumps(entry, ensure_ascii=False))
    return np.array(entries, object)


def conflicts(batch: Batch, points: pd.DataFrame) -> None:
    single = points[points.outlying > CONFLICTING_POINT]
    ages = ["" if np.isnan(age) else N_(" at age {age}", age=int(age)) for age in single.age]
    _note(
        batch,
        single,
        "conflicting_evidence",
        N_(
            "The {name} of {value:.3f} from {method}{at} conflicts with the other evidence, and "
            "counts for little in the best estimate. Look for an error in its data, or leave it "
            "out by adding `{entry}` to best_estimate.exclude."
        ),
        name=single.indicator,
        value=single.value,
        method=_sources(single),
        at=np.array(ages, object),
        entry=_entries(single, "sex", "age"),
    )
    # For reported deaths, the finding on their completeness says it.
    whole = points[(points.surprise.abs() > CONFLICTING_INQUIRY) & ~points.may_be_incomplete]
    whole = whole.drop_duplicates(INQUIRY)
    _note(
        batch,
        whole[["region", "round"]],
        "conflicting_evidence",
        N_(
            "This round's points from {method} are together too high or too low for the other "
            "evidence, so their level counts for little in the best estimate. Look for an error in "
            "the data, or leave them out by adding `{entry}` to best_estimate.exclude."
        ),
        method=_sources(whole),
        entry=_entries(whole),
    )


def completeness(batch: Batch, points: pd.DataFrame) -> None:
    """Of each sex's latest adult deaths: what it was taken to be, and on what grounds."""
    if not points.may_be_incomplete.any():
        return
    columns = ["region", "round", "sex", "variant", "refers_to", "value", "corrected"]
    columns += ["completeness", "household", "may_be_incomplete"]
    adult = points.loc[having(points, {"left_out": "", "indicator": "45q15"}), columns]
    is_correction = adult.variant.isin(variants.CORRECTED)
    adult = adult.assign(
        has_corrections=any_in(adult, is_correction, "region"),
        has_others=any_in(adult, ~is_correction & ~adult.may_be_incomplete, "region"),
    )
    deaths = adult[adult.may_be_incomplete].sort_values("refers_to", kind="stable")
    deaths = deaths.drop_duplicates(["region", "sex"], keep="last").sort_index()
    origins = [
        N_(
            "They are taken as a register's. Registers are most often nearly complete, though less "
            "often where the population is young."
        ),
        N_("They are taken as reported by households, which often miss a quarter of them."),
        N_(
            "Nothing says whether a register or households reported them, so both are allowed "
            "for, as the population's ages make likely. Say which with best_estimate.deaths_from."
        ),
    ]
    checks = [
        N_("Nothing else here measures adult mortality, so the figure rests on what is usual."),
        N_("The figure also uses the death distribution methods."),
        N_("The figure also uses the other evidence on adults."),
        N_("It also uses the death distribution methods and the other evidence on adults."),
    ]
    origin = np.select([deaths.household == 0, deaths.household == 1], [0, 1], 2)
    _note(
        batch,
        deaths[["region", "round", "sex"]],
        "completeness_estimated",
        N_(
            "The best estimate takes the reported deaths of adults to be {share:.0f}% complete, "
            "which moves their 45q15 from {reported:.0f} to {corrected:.0f} per 1,000. {origin} "
            "{check} If none are missed, set best_estimate.deaths_are_complete."
        ),
        share=100 * deaths.completeness,
        reported=1000 * deaths.value,
        corrected=1000 * deaths.corrected,
        origin=np.array(origins, object)[origin],
        check=np.array(checks, object)[deaths.has_corrections + 2 * deaths.has_others],
    )


def rates_by_age(batch: Batch, points: pd.DataFrame, observations: pd.DataFrame) -> None:
    """List the reported rates, and name the ages at which they cannot be believed."""
    rates = observations[observations.kind == Kind.RATE].drop_duplicates(["point", "place"])
    places, series = np.unique(rates.point, return_inverse=True)
    about = points.loc[places, ["region", "round", "variant", "sex"]]
    grid = np.full((len(places), len(AGES)), np.nan)
    grid[series, rates.place] = rates.rate
    dates = points.refers_to.to_numpy()[places, None]
    with sheet(batch, about, AGES) as listing:
        listing.by_age("reported_mx", grid[None], np.isfinite(grid), dates)

    messages = {
        "collapsed": N_(
            "The reported deaths at ages {spans} are under a fifth of what the other ages imply, "
            "which no population has. Look for deaths that were missed or put under another age."
        ),
        "far": N_(
            "The reported death rates at ages {spans} are over twice the best life table's, or "
            "under half, even allowing for completeness and chance. Look at the chart of "
            "rates by age."
        ),
    }
    for name, message in messages.items():
        named = rates[rates[name]].sort_values("place")
        spans = [f"{age}-{age + 4}" for age in AGES[named.place]]
        by_point = pd.Series(spans, named.point, object).groupby(level=0).agg(", ".join)
        about = points.loc[by_point.index, ["region", "round", "sex"]]
        _note(batch, about, "unlikely_rates", message, spans=by_point.to_numpy())
