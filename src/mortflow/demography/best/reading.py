"""Reports the best estimate at each round and year."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mortflow.demography import life_table_sheets
from mortflow.demography.best import comparisons, evidence, indicators, projections
from mortflow.demography.best.findings import METHOD
from mortflow.demography.best.fitted_tables import FittedTables
from mortflow.demography.best.indicators import Censuses, Limited
from mortflow.demography.best.region_groups import Group
from mortflow.demography.best.timeline import Timeline
from mortflow.engine.batch import Batch
from mortflow.engine.series import Keys
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods.arrays import BOTH, FEMALE, MALE, Array, join, only
from mortflow.methods.best_table import AGES, MEASURES
from mortflow.methods.life_table import LifeTable

BASES = ("measured", "carried", "modelled")
MEASURED, CARRIED, MODELLED = range(len(BASES))
# A date within this many years of the points' still counts as measured.
NEAR = 1
# The measure whose basis each further indicator has. For any other it is e0.
FOLLOWS = {"neonatal": "5q0", "4q1": "5q0"} | dict.fromkeys(("10q15", "35q15", "e15"), "45q15")
# These are modelled unless there are deaths by age.
NEED_AGES = ("10q5", "20q60", "e60", "e65")


def basis_at(group: Group, years: Array) -> Array:
    """The place in BASES by measure, region, date and sex."""

    def basis_of(points: Array) -> Array:
        def of_sexes(*sexes: int) -> Array:
            dates = only(group["years"], points & np.isin(group["sex_code"], sexes))
            first, last = (end.reduce(dates, axis=-1)[:, None] for end in (np.fmin, np.fmax))
            inside = (years >= first - NEAR) & (years <= last + NEAR)
            return np.where(np.isnan(first), MODELLED, np.where(inside, MEASURED, CARRIED))

        # Both sexes are measured by their own points, by each sex's, or between the two kinds.
        both = np.maximum(of_sexes(MALE, BOTH), of_sexes(FEMALE, BOTH))
        return np.stack([of_sexes(MALE), of_sexes(FEMALE), both], axis=-1)

    adult, expectancy = basis_of(group["is_adult"]), basis_of(group["is_expectancy"])
    child = basis_of(group.used & ~group["is_adult"] & ~group["is_expectancy"])
    return np.stack([child, child, adult, np.minimum(np.maximum(child, adult), expectancy)])


def known_measures(group: Group) -> Array:
    """Whether enough is known to give each measure, by measure and region.

    One sex says enough of the other, and children of adults: the 95% interval is then within a
    factor of about two. Adults alone would leave 5q0 open by a factor of four either way.
    """
    of_children = (group.used & ~group["is_adult"]).any(axis=-1)
    return np.stack([of_children | (name == "45q15") for name in MEASURES])


class Subject(NamedTuple):
    """The regions that are read, and the name that their figures go under."""

    when: Timeline
    # As `known_measures` gives it, and as `basis_at` does for every date.
    known: Array
    basis: Array
    method: str = METHOD
    table_variant: str = "best"

    @classmethod
    def of(cls, group: Group, when: Timeline) -> "Subject":
        return cls(when, known_measures(group), basis_at(group, when.for_the_curve().years))


class Rounds:
    """Reports figures that are by region, round and three sexes, for the regions `wanted`."""

    def __init__(self, batch: Batch, subject: Subject, wanted: Array | bool = True) -> None:
        self.batch, self.subject, self.when = batch, subject, subject.when
        self.method, when = subject.method, subject.when
        dates = when.dates[:, when.of_rounds]
        self.cell = region, column, sex = np.nonzero(
            (np.isfinite(dates.T) & wanted).T[..., None] & np.ones(3, bool)
        )
        blank = np.full(len(sex), batch.labels.code(""))
        self.keys = Keys(
            when.codes[region],
            when.rounds[region, column],
            dates[region, column],
            blank,
            sex,
            blank,
        )
        self.is_latest = self.keys.date == when.latest[region]
        self.known = dict(zip(MEASURES, subject.known[:, region], strict=True))
        self.basis = dict(zip(MEASURES, subject.basis[:, region, column, sex], strict=True))

    def _summary(self, sheet: Sheet, name: str, figure: Limited, keep: Array) -> None:
        value, lower, upper = (part[self.cell] for part in figure)
        sheet.flag("projected", self.keys.date > self.when.latest[self.cell[0]])
        sheet.summary(name, value[None], keep & np.isfinite(value), limits=(lower, upper))

    def measures(self, best: Limited, flags: Mapping[str, Array] = {}) -> None:
        """Each of `flags` says where it holds, and has the shape of the figures."""
        for number, name in enumerate(MEASURES):
            with self.batch.sheet(self.method, "", self.keys) as sheet:
                self._say_basis(sheet, name, np.where(self.known[name], self.basis[name], MEASURED))
                for code, where in flags.items():
                    sheet.flag(
                        code, np.broadcast_to(where, best.value.shape)[..., number][self.cell]
                    )
                self._summary(sheet, name, best.only(number), self.known[name])

    def uncorrected(self, figures: Limited) -> None:
        for number, name in enumerate(MEASURES):
            with self.batch.sheet("uncorrected_estimate", "", self.keys) as sheet:
                self._summary(sheet, name, figures.only(number), self.known[name])

    def say_what_is_lacking(self) -> None:
        self.batch.sheet(METHOD, "", self.keys).note(
            "missing_input",
            ~self.known["5q0"] & (self.keys.sex == BOTH) & self.is_latest,
            N_(
                "There is no evidence on children, so the best estimate has no 1q0, 5q0 or life "
                "expectancy. Supply a children table, or a 5q0 under indices."
            ),
        )

    def further(self, fitted: FittedTables, censuses: Censuses) -> None:
        figures, when = indicators.of_table(fitted), self.when
        people = censuses.people(when.codes, when.rounds)
        if np.isfinite(people.open_age).any():
            reported = censuses.reported_deaths(when.codes, when.rounds)
            totals, by_age = indicators.with_population(fitted, people, reported)
            figures |= totals
            value, lower, upper = (part[self.cell] for part in by_age)
            with self.batch.sheet(self.method, "", self.keys, AGES) as sheet:
                keep = self.known["e0"][:, None] & np.isfinite(value)
                sheet.by_age("deaths", value[None], keep, limits=(lower, upper))

        measured_by = dict.fromkeys(NEED_AGES, fitted.has_rates) | {"neonatal": fitted.has_neonatal}
        for name, figure in figures.items():
            basis = self.basis[FOLLOWS.get(name, "e0")]
            if name in measured_by:
                by_sex = measured_by[name]
                is_measured = np.column_stack([by_sex, by_sex.all(axis=-1)])[
                    self.cell[0], self.keys.sex
                ]
                basis = np.where(is_measured, basis, MODELLED)
            with self.batch.sheet(self.method, "", self.keys) as sheet:
                self._say_basis(sheet, name, basis)
                self._summary(
                    sheet,
                    name,
                    figure,
                    self.known["45q15" if name in indicators.OF_ADULTS else "e0"],
                )

    def life_tables(self, fitted: FittedTables, with_limits: bool = True) -> None:
        whole = self.known["e0"]
        cell, tables = tuple(part[whole] for part in self.cell), fitted.tables
        limits = {}
        if with_limits:
            qx = fitted.limits(tables.probabilities(list(pairwise(AGES))))
            ex = fitted.limits(tables.expectancies(AGES.tolist()))
            limits["qx"] = [join(part[cell], np.ones(1)) for part in qx]
            limits["ex"] = [part[cell] for part in ex]
        variant = self.subject.table_variant
        sheet = self.batch.sheet(life_table_sheets.METHOD, variant, self.keys[whole])
        table = LifeTable(AGES, tables.table.lx[cell][None], tables.table.Lx[cell][None])
        life_table_sheets.write(self.batch, sheet, table, sheet.keys.date, limits)

    def _say_basis(self, sheet: Sheet, name: str, basis: Array) -> None:
        carried = N_(
            "No point measures {name} at this date, so the best estimate is carried there along "
            "the trend of the points and the usual pace of change. Its interval allows for that.",
            name=name,
        )
        modelled = N_(
            "No point measures {name} for this sex, so the best estimate comes from the other "
            "measures, as they go together in other populations. Its interval allows for that.",
            name=name,
        )
        for code, message in ((CARRIED, carried), (MODELLED, modelled)):
            sheet.flag(BASES[code], basis == code)
            # The other measures follow from these, and an area's from its root's.
            if name in evidence.ON_THE_CURVE and self.method == METHOD:
                sheet.note(BASES[code], basis == code, message)


def report_years(batch: Batch, subject: Subject, best: Limited) -> None:
    when, basis = subject.when, subject.basis
    is_year = np.isfinite(when.dates)
    is_year[:, when.of_rounds] = False
    known = is_year[..., None, None] & subject.known.T[:, None, None, :]
    region, column, sex, measure = cell = np.nonzero(np.broadcast_to(known, best.value.shape))
    batch.results.blocks["trends"].append(
        {
            "region": when.codes[region],
            "sex": sex,
            "indicator": batch.labels.codes(MEASURES)[measure],
            "date": when.dates[region, column],
            "basis": batch.labels.codes(BASES)[basis[measure, region, column, sex]],
        }
        | {name: values[cell] for name, values in best._asdict().items()}
    )


def report_the_rest(
    batch: Batch,
    subject: Subject,
    tables: FittedTables,
    measures: Limited,
    censuses: Censuses,
    wanted: Array | bool = True,
) -> None:
    """All that is published besides the four measures, which are given at every date."""
    when, known = subject.when, subject.known & wanted
    at_rounds = tables.at(when.for_the_curve(when.of_rounds))
    rounds = Rounds(batch, subject, wanted)
    rounds.further(at_rounds, censuses)
    rounds.life_tables(at_rounds)
    comparisons.report(batch, at_rounds, when, known)
    if batch.settings["best_estimate.project_to"] is not None:
        projections.report(batch, tables, measures, when, known)
