"""The best estimate: every method's points on one curve for each region."""

import json
from dataclasses import dataclass

import numpy as np

from mortflow.engine import constants, evidence, grouping, life_table_sheets
from mortflow.engine.batch import Batch
from mortflow.engine.columns import NO_AGE
from mortflow.engine.evidence import Evidence
from mortflow.engine.grouping import padded
from mortflow.engine.series import Keys, layouts, take
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_, Message
from mortflow.methods import synthesis
from mortflow.methods.arrays import BOTH, Array, Coefficients, only
from mortflow.methods.best_table import MEASURES, Anchors, Reading
from mortflow.methods.life_table import LifeTable
from mortflow.methods.synthesis import Fit, Points, chance, log_odds

METHOD = "best_estimate"
# The yearly series goes back to the earliest point, but within this many years of the latest round.
SHORTEST, LONGEST = 15, 30
BASES = ("measured", "carried", "modelled")
# A date this near the points' still counts as measured.
NEAR = 1


@dataclass(frozen=True)
class Regions:
    """Some regions with the same number of points, and the dates at which each is read.

    The first columns of `dates` are those of `rounds`, and the others are whole years.
    """

    codes: Array
    latest: Array
    rounds: Array
    dates: Array

    @property
    def years(self) -> Array:
        return np.nan_to_num(self.dates - self.latest[:, None])


def estimate(batch: Batch) -> None:
    if not len((points := batch.columns("points"))["value"]):
        return
    rounds = batch.rows("rounds").keys
    latest = np.full(len(batch.labels.texts), -np.inf)
    np.maximum.at(latest, rounds.region, rounds.date)
    found = _weighed(batch, Evidence(points, batch.labels), latest)
    solved = np.flatnonzero(found.used & found.is_("indicator", "5q0", "45q15"))
    counts = np.bincount(found["region"][solved], minlength=len(latest))
    # Regions with about as many points share a solve. A whole life table has a prior of its own.
    tabled = np.isin(
        np.arange(len(latest)), found["region"][found.used & found.is_("indicator", "e0")]
    )
    for codes, (_, has_table) in layouts(-(-counts // 8), tabled, where=counts > 0):
        prior = constants.table("best_estimate_prior")
        prior = synthesis.with_fixed_gaps(prior) if has_table else prior
        places = _rows_of(codes, found["region"], solved)
        regions = _regions(batch, found, places, codes, rounds, latest)
        _estimate(batch, found, places, regions, prior)
    _list_evidence(batch, found)


def _rows_of(codes: Array, regions: Array, among: Array) -> Array:
    own = among[np.isin(regions[among], codes)]
    return padded(own, np.searchsorted(codes, regions[own]), len(codes))


def _keys(found: Evidence, at: Array) -> Keys:
    return Keys(
        *(found[name][at] for name in ("region", "round", "date", "variant", "sex", "group"))
    )


def _note_regions(batch: Batch, found: Evidence, code: str, where: Array, message: Message) -> None:
    """One finding for each region with such points, under no round."""
    keys = _keys(found, np.flatnonzero(where))
    keys = keys[keys.first(("region",))].but(sex=BOTH, round=batch.labels.code(""))
    batch.sheet(METHOD, "", keys).note(code, np.ones(len(keys), bool), message)


def _weighed(batch: Batch, found: Evidence, latest: Array) -> Evidence:
    """Give each point its errors, and leave out those that should not count."""
    settings = batch.settings
    for wanted in settings["best_estimate.exclude"]:
        found.leave_out(matched := found.matching(wanted), evidence.EXCLUDED)
        _note_regions(
            batch,
            found,
            "unmatched_setting",
            ~found.any_in(matched, "region"),
            N_(
                "best_estimate.exclude names {points}, but no point here is so labelled. Check it "
                "against evidence.csv.",
                points=json.dumps(wanted, ensure_ascii=False),
            ),
        )
    years = found.columns["years"] = found["refers_to"] - latest[found["region"]]
    found.leave_out(~(years > -evidence.OLDEST_POINT) | (years > NEAR), evidence.UNDATED)
    value, trials = found["value"], found["trials"]
    found.leave_out((value < 0) | (value >= 1) & ~found.is_("indicator", "e0"), evidence.IMPOSSIBLE)
    found.leave_out((value == 0) & np.isinf(trials) | ~(trials > 0), evidence.UNCOUNTED)
    complete, assumed = found.settle_deaths(settings["best_estimate.deaths_are_complete"])
    found.look_up(
        settings["best_estimate.errors"] or constants.rows("best_estimate_errors"),
        np.where(complete, batch.labels.code("complete"), found["variant"]),
    )
    found.count_once()
    found["bias"][:] *= settings["best_estimate.corrections"]
    unknown = ("error", "influence", "conflict")
    found.columns |= {name: np.full(len(years), np.nan) for name in unknown}
    _note_regions(
        batch,
        found,
        "assumed_value",
        assumed & found.used,
        N_(
            "Reported deaths are the only evidence here, so they are taken as complete. If some "
            "are missed, mortality is higher than the best estimate and its interval say. Confirm "
            "or deny it with best_estimate.deaths_are_complete."
        ),
    )
    return found


def _regions(
    batch: Batch, found: Evidence, places: Array, codes: Array, rounds: Keys, latest: Array
) -> Regions:
    now, target = latest[codes], batch.settings["best_estimate.project_to"]
    at = _rows_of(
        codes,
        rounds.region,
        np.flatnonzero(rounds.date > latest[rounds.region] - evidence.OLDEST_POINT),
    )
    labels, dates = np.where(at >= 0, rounds.round[at], -1), take(rounds.date, at)
    last = np.floor(now)
    if target is not None:
        label = batch.labels.code(str(target))
        new = (target > now) & ~(labels == label).any(axis=-1)
        labels = np.column_stack([labels, np.where(new, label, -1)])
        dates, last = np.column_stack([dates, only(target, new)]), np.maximum(last, target)
    earliest = np.floor(np.fmin.reduce(take(found["refers_to"], places), axis=-1))
    first = np.clip(earliest, np.floor(now) - LONGEST, np.floor(now) - SHORTEST)
    years = first[:, None] + np.arange((last - first).max() + 1)
    return Regions(
        codes, now, labels, np.column_stack([dates, only(years, years <= last[:, None])])
    )


def _estimate(
    batch: Batch, found: Evidence, places: Array, regions: Regions, prior: Coefficients
) -> None:
    points, count = found.points(places), regions.rounds.shape[-1]
    years = np.append(regions.years, points.years)
    at = synthesis.knots(years.min(), years.max())
    fit, plain = synthesis.fits(points, at, prior)
    _weigh_points(batch, found, places, points, fit, at)

    model = constants.best_table_model()
    anchors = _anchors(found, regions)
    best = model.read(fit, at, regions.years, *anchors)
    uncorrected = model.read(plain, at, regions.years[:, :count], *anchors)
    basis = _basis(points, regions.years)
    # Adults say too little about children for a figure to be put on them.
    known = ((points.measure == synthesis.CHILD) & points.used).any(axis=-1)[:, None, None]
    known = (
        np.stack([known | (name == "45q15") for name in MEASURES])
        & np.isfinite(regions.dates)[..., None]
    )
    known = np.broadcast_to(known, basis.shape)
    _report_rounds(batch, regions, best, uncorrected, basis[:, :, :count], known[:, :, :count])
    _report_years(
        batch, regions, best, basis, known & (np.arange(basis.shape[2]) >= count)[:, None]
    )


def _anchors(found: Evidence, regions: Regions) -> tuple[Anchors, Anchors]:
    """What the points say of the share of infants among child deaths, and of e0."""
    sound = found.used & ~found.any_in(found["conflict"] > 0, "region", "round", "source")
    same = found.columns | {"when": np.rint(10 * np.nan_to_num(found["years"])).astype(int)}
    children = np.flatnonzero(found.used & found.is_("indicator", "5q0"))
    pair = grouping.find(
        grouping.rows(same, children), same, ("region", "round", "source", "sex", "when")
    )
    q5 = take(found["value"][children], pair)
    made = []
    for where in (
        found.is_("indicator", "1q0") & (q5 >= found["value"]) & (q5 > 0),
        found.is_("indicator", "e0"),
    ):
        at = _rows_of(regions.codes, found["region"], np.flatnonzero(sound & where))
        given = (found[name] for name in ("value", "trials", "own"))
        made.append(
            Anchors(
                found["sex"][at],
                np.nan_to_num(take(found["years"], at)),
                *(take(x, at) for x in (*given, q5)),
            )
        )
    return made[0], made[1]


def _basis(points: Points, years: Array) -> Array:
    """The place in BASES by measure, region, date and sex."""
    found = np.zeros((2, *years.shape, 3), int)
    for measure in (synthesis.CHILD, synthesis.ADULT):
        for sex in range(3):
            dates = only(
                points.years, points.used & (points.measure == measure) & (points.sex == sex)
            )
            first, last = (pick.reduce(dates, axis=-1)[:, None] for pick in (np.fmin, np.fmax))
            inside = (years >= first - NEAR) & (years <= last + NEAR)
            found[measure, ..., sex] = np.where(np.isnan(first), 2, ~inside)
    found[..., BOTH] = np.minimum(found[..., BOTH], found[..., :BOTH].max(axis=-1))
    return np.stack([found[0], found[0], found[1], found.max(axis=0)])


def _report_rounds(
    batch: Batch, regions: Regions, best: Reading, uncorrected: Reading, basis: Array, known: Array
) -> None:
    region, column, sex = cell = np.nonzero(known.any(axis=0))
    blank = np.full(len(sex), batch.labels.code(""))
    keys = Keys(
        regions.codes[region],
        regions.rounds[region, column],
        regions.dates[region, column],
        blank,
        sex,
        blank,
    )
    for number, name in enumerate(MEASURES):
        keep, own = known[number][cell], basis[number][cell]
        with batch.sheet(METHOD, "", keys) as sheet:
            _say_basis(sheet, name, np.where(keep, own, 0))
            limits = best.lower[number][cell], best.upper[number][cell]
            sheet.summary(name, best.values[number][cell][None], keep, limits=limits)
        with batch.sheet("uncorrected_estimate", "", keys) as sheet:
            limits = uncorrected.lower[number][cell], uncorrected.upper[number][cell]
            sheet.summary(name, uncorrected.values[number][cell][None], keep, limits=limits)
    whole = np.flatnonzero(known[MEASURES.index("e0")][cell])
    lx, years = (column[cell][whole][None] for column in (best.table.lx, best.table.Lx))
    tables = batch.sheet(life_table_sheets.METHOD, "best", keys[whole])
    life_table_sheets.write(batch, tables, LifeTable(best.table.ages, lx, years), tables.keys.date)
    batch.sheet(METHOD, "", keys).note(
        "missing_input",
        ~known[0][cell] & (sex == BOTH) & (regions.years[region, column] == 0),
        N_(
            "There is no evidence on children, so the best estimate has no 1q0, 5q0 or life "
            "expectancy. Supply a children table, or a 5q0 under indices."
        ),
    )


def _say_basis(sheet: Sheet, name: str, basis: Array) -> None:
    """The other two measures follow from 5q0 and 45q15, so they are only flagged."""
    report = (
        sheet.find if name in ("5q0", "45q15") else lambda code, where, _: sheet.flag(code, where)
    )
    carried = N_(
        "No point measures {name} at this date, so the best estimate is carried there along the "
        "trend of the points and the usual pace of change. Its interval allows for that.",
        name=name,
    )
    modelled = N_(
        "No point measures {name} for this sex, so the best estimate comes from the other "
        "measures, as they go together in other populations. Its interval allows for that.",
        name=name,
    )
    report("carried", basis == 1, carried)
    report("modelled", basis == 2, modelled)


def _report_years(
    batch: Batch, regions: Regions, best: Reading, basis: Array, known: Array
) -> None:
    measure, region, column, sex = np.nonzero(known)
    batch.results.blocks["trends"].append(
        {
            "region": regions.codes[region],
            "sex": sex,
            "indicator": batch.labels.codes(MEASURES)[measure],
            "date": regions.dates[region, column],
            "value": best.values[known],
            "lower": best.lower[known],
            "upper": best.upper[known],
            "basis": batch.labels.codes(BASES)[basis[known]],
        }
    )


def _weigh_points(
    batch: Batch, found: Evidence, places: Array, points: Points, fit: Fit, at: Array
) -> None:
    """Note each point's error and influence, and name those in conflict with the rest."""
    own = places[points.used]
    found["error"][own] = fit.error[points.used]
    found["influence"][own] = synthesis.influence(points, fit, at)[points.used]
    alone, together = fit.point_conflict[points.used], fit.inquiry_conflict[points.used]
    found["conflict"][own] = np.maximum(alone, together)
    texts = np.array(batch.labels.texts, object)
    single = own[alone > 0]
    ages = found["age"][single]
    batch.sheet(METHOD, None, _keys(found, single)).note(
        "conflicting_evidence",
        np.ones(len(single), bool),
        N_(
            "The {name} of {value:.3f} from {method}{of}{at} conflicts with the other evidence, "
            "and counts for little in the best estimate. Look for an error in its data, or leave "
            "it out with best_estimate.exclude."
        ),
        name=texts[found["indicator"][single]],
        value=found["value"][single],
        method=texts[found["method"][single]],
        at=np.array(
            ["" if age == NO_AGE else N_(" at age {age}", age=age) for age in ages.tolist()], object
        ),
    )
    whole = own[together > 0]
    whole = whole[
        np.unique(
            grouping.identity(grouping.rows(found.columns, whole), ("region", "round", "source")),
            return_index=True,
        )[1]
    ]
    batch.sheet(METHOD, "", _keys(found, whole).but(sex=BOTH)).note(
        "conflicting_evidence",
        np.ones(len(whole), bool),
        N_(
            "This round's points from {method} are together too high or too low for the other "
            "evidence, so their level counts for little in the best estimate. Look for an error "
            "in the data, or leave them out with best_estimate.exclude."
        ),
        method=texts[found["method"][whole]],
    )


def _list_evidence(batch: Batch, found: Evidence) -> None:
    value, solved = found["value"], found.is_("indicator", "5q0", "45q15")
    correction = only(0 - found["bias"], solved & found.used)
    listed = found.columns | {
        "date": found["refers_to"],
        "corrected": chance(log_odds(value) + correction),
        "correction": correction,
        "sampling_error": only(
            np.sqrt(found["overcount"] / (found["trials"] * value * (1 - value))),
            solved & (value > 0),
        ),
        "total_error": found["error"],
        "left_out": batch.labels.codes(evidence.REASONS)[found["left_out"]],
    }
    batch.results.blocks["evidence"].append(grouping.rows(listed, solved | found.used))
