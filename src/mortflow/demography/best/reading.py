"""Reads the best estimate at each round and year, and reports it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mortflow.demography import life_table_sheets
from mortflow.demography.best import evidence
from mortflow.demography.best.curve_fit import Fit
from mortflow.demography.best.region_groups import Group, places_by_region
from mortflow.demography.hiv import Hiv
from mortflow.engine.batch import Batch
from mortflow.engine.series import Keys, take
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods.arrays import BOTH, Array, only
from mortflow.methods.best_table import MEASURES, Anchors, Model, Reading
from mortflow.methods.life_table import LifeTable
from mortflow.methods.mortality_prior import Dates

METHOD = "best_estimate"
# The yearly series goes back to the earliest point, but within this many years of the latest round.
SHORTEST, LONGEST = 15, 30
BASES = ("measured", "carried", "modelled")
MEASURED, CARRIED, MODELLED = range(len(BASES))
# A date within this many years of the points' still counts as measured.
NEAR = 1


@dataclass(frozen=True)
class Timeline:
    """The dates at which some regions are read: first those of `rounds`, then whole years."""

    codes: Array
    latest: Array
    rounds: Array
    dates: Array
    hiv: Array

    def for_the_curve(self, columns: slice = slice(None)) -> Dates:
        every = Dates(
            np.nan_to_num(self.dates - self.latest[:, None]), np.floor(self.dates), self.hiv
        )
        return every.reshaped(slice(None), columns)

    @property
    def now(self) -> Dates:
        """The latest round alone."""
        column = (self.dates == self.latest[:, None]).argmax(axis=-1, keepdims=True)
        return Dates(*(np.take_along_axis(x, column, -1) for x in self.for_the_curve()))

    @property
    def of_rounds(self) -> slice:
        return slice(self.rounds.shape[-1])


def timeline(batch: Batch, group: Group, rounds: Keys, latest: Array, hiv: Hiv) -> Timeline:
    """`latest` is the date of the last round, by the code of each region."""
    now, target = latest[group.codes], batch.settings["best_estimate.project_to"]
    recent = np.flatnonzero(rounds.date > latest[rounds.region] - evidence.OLDEST_POINT)
    places = places_by_region(group.codes, rounds.region, recent)
    labels, dates = np.where(places >= 0, rounds.round[places], -1), take(rounds.date, places)
    last = np.floor(now)
    if target is not None:
        label = batch.labels.code(str(target))
        new = (target > now) & ~(labels == label).any(axis=-1)
        labels = np.column_stack([labels, np.where(new, label, -1)])
        dates, last = np.column_stack([dates, only(target, new)]), np.maximum(last, target)
    earliest = np.floor(np.fmin.reduce(only(group["refers_to"], group.used), axis=-1))
    first = np.clip(earliest, np.floor(now) - LONGEST, np.floor(now) - SHORTEST)
    years = first[:, None] + np.arange((last - first).max() + 1)
    dates = np.column_stack([dates, only(years, years <= last[:, None])])
    return Timeline(group.codes, now, labels, dates, hiv.burden(group.codes, dates))


def with_under_five(points: pd.DataFrame) -> pd.DataFrame:
    """Add to each 1q0 the 5q0 of the same answers and the same date, to a tenth of a year."""
    same = [*evidence.INQUIRY, "sex", "tenths"]
    dated = points[[*same[:-1], "value"]].assign(tenths=np.rint(10 * points.years))
    children = dated[evidence.used(points) & (points.indicator == "5q0")].drop_duplicates(same)
    under_five = dated[same].merge(children, how="left", on=same).value
    usable = evidence.used(points) & (points.indicator == "1q0") & (under_five >= points.value)
    return points.assign(
        under_five=under_five.where(usable & (under_five > 0)),
        gives_expectancy=evidence.used(points) & (points.indicator == "e0"),
    )


def _anchors(group: Group, wanted: Array) -> Anchors:
    group = group.only(wanted)
    figures = (only(group[name], group.used) for name in ("value", "trials", "own", "under_five"))
    return Anchors(group["sex_code"], group.dates_of_points, *figures)


def report(batch: Batch, group: Group, fit: Fit, model: Model, when: Timeline) -> None:
    infants = _anchors(group, np.isfinite(group.table["under_five"]))
    expectancies = _anchors(group, group.table["gives_expectancy"])
    dates, rounds = when.for_the_curve(), when.of_rounds
    curve = fit.best.at(dates)
    best = model.read(fit.best, curve, dates, infants, expectancies)
    dates = when.for_the_curve(rounds)
    uncorrected = model.read(
        fit.uncorrected, fit.uncorrected.at(dates), dates, infants, expectancies
    )

    basis = _basis(group, when.for_the_curve().years)
    known = _known(group)[:, :, None] & np.isfinite(when.dates)
    known = np.repeat(known[..., None], basis.shape[-1], axis=-1)
    _report_rounds(batch, when, best, uncorrected, basis[:, :, rounds], known[:, :, rounds])
    known[:, :, rounds] = False
    _report_years(batch, when, best, basis, known)


def _basis(group: Group, years: Array) -> Array:
    """The place in BASES by measure, region, date and sex."""

    def basis_of(points: Array) -> Array:
        by_sex = []
        for sex in range(3):
            dates = only(group["years"], points & (group["sex_code"] == sex))
            first, last = (end.reduce(dates, axis=-1)[:, None] for end in (np.fmin, np.fmax))
            inside = (years >= first - NEAR) & (years <= last + NEAR)
            by_sex.append(np.where(np.isnan(first), MODELLED, np.where(inside, MEASURED, CARRIED)))
        male, female, both = by_sex
        return np.stack([male, female, np.minimum(both, np.maximum(male, female))], axis=-1)

    adult, expectancy = basis_of(group["is_adult"]), basis_of(group["is_expectancy"])
    child = basis_of(group.used & ~group["is_adult"] & ~group["is_expectancy"])
    return np.stack([child, child, adult, np.minimum(np.maximum(child, adult), expectancy)])


def _known(group: Group) -> Array:
    """Whether enough is known to give each measure, by measure and region.

    One sex says enough of the other, and children of adults: the 95% interval is then within a
    factor of about two. Adults alone would leave 5q0 open by a factor of four either way.
    """
    of_children = (group.used & ~group["is_adult"]).any(axis=-1)
    return np.stack([of_children | (name == "45q15") for name in MEASURES])


def _report_rounds(
    batch: Batch, when: Timeline, best: Reading, uncorrected: Reading, basis: Array, known: Array
) -> None:
    region, column, sex = cell = np.nonzero(known.any(axis=0))
    blank = np.full(len(sex), batch.labels.code(""))
    dates = when.dates[region, column]
    keys = Keys(when.codes[region], when.rounds[region, column], dates, blank, sex, blank)
    for number, name in enumerate(MEASURES):
        keep = known[number][cell]
        for method, reading in ((METHOD, best), ("uncorrected_estimate", uncorrected)):
            with batch.sheet(method, "", keys) as sheet:
                if method == METHOD:
                    _say_basis(sheet, name, np.where(keep, basis[number][cell], MEASURED))
                limits = reading.lower[number][cell], reading.upper[number][cell]
                sheet.summary(name, reading.values[number][cell][None], keep, limits=limits)
    whole = np.flatnonzero(known[MEASURES.index("e0")][cell])
    lx, years = (column[cell][whole][None] for column in (best.table.lx, best.table.Lx))
    tables = batch.sheet(life_table_sheets.METHOD, "best", keys[whole])
    life_table_sheets.write(batch, tables, LifeTable(best.table.ages, lx, years), tables.keys.date)

    batch.sheet(METHOD, "", keys).note(
        "missing_input",
        ~known[MEASURES.index("5q0")][cell] & (sex == BOTH) & (dates == when.latest[region]),
        N_(
            "There is no evidence on children, so the best estimate has no 1q0, 5q0 or life "
            "expectancy. Supply a children table, or a 5q0 under indices."
        ),
    )


def _say_basis(sheet: Sheet, name: str, basis: Array) -> None:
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
    for code, message in ((CARRIED, carried), (MODELLED, modelled)):
        sheet.flag(BASES[code], basis == code)
        # The other two measures follow from these, so they are only flagged.
        if name in evidence.ON_THE_CURVE:
            sheet.note(BASES[code], basis == code, message)


def _report_years(batch: Batch, when: Timeline, best: Reading, basis: Array, known: Array) -> None:
    measure, region, column, sex = np.nonzero(known)
    batch.results.blocks["trends"].append(
        {
            "region": when.codes[region],
            "sex": sex,
            "indicator": batch.labels.codes(MEASURES)[measure],
            "date": when.dates[region, column],
            "value": best.values[known],
            "lower": best.lower[known],
            "upper": best.upper[known],
            "basis": batch.labels.codes(BASES)[basis[known]],
        }
    )
