"""What each cell measures, how its reports may err between areas, and the areas' counts in it."""

from itertools import product

import numpy as np
import pandas as pd

from mortflow.demography.best import variants
from mortflow.demography.best.fitting import Fitted
from mortflow.demography.pooled.observations import ERRORS
from mortflow.demography.pooled.two_censuses import TwoCensuses
from mortflow.engine.columns import Labels
from mortflow.engine.series import take
from mortflow.methods import child_mortality
from mortflow.methods.area_departures import ROUGHNESS, Counts, Unknowns
from mortflow.methods.arrays import Array, expit, log_odds
from mortflow.methods.best_table import ADULT_AGES, AGES, CHILD_AGES, SEX_SHARES
from mortflow.methods.model_tables import CHILD_AGES as CHILD_AGES_REACHED
from mortflow.methods.mortality_prior import Dates

# The table of errors is of whole countries against the truth. Areas share one questionnaire and one
# fieldwork, so between them each error is taken to be this share of that. Mothers' reports fail
# mostly by how the questions are put and edited, which is the same everywhere. Both are assumed.
BETWEEN_AREAS, BETWEEN_AREAS_FOR_MOTHERS = 0.5, 0.25
# Moves between areas upset a comparison of two censuses this many times as much as moves between
# countries do. Assumed.
INTERNAL_MIGRATION = 10
# Between these ages, how well deaths are reported comes to have nothing to do with how well they
# are at younger ages, since areas differ in how far ages are overstated.
OLD_AGES = (55, 75)
# Deaths with an error of this size, as households' have, show nothing of a hidden level.
POORLY_REPORTED = 0.25
# Figures given with no interval count as a sample of this size.
EXACT = 1e7


class Cells:
    """The cells that one generation of areas has. `table` has a row for each."""

    def __init__(
        self, rows: pd.DataFrame, errors: pd.DataFrame, root: Fitted, labels: Labels
    ) -> None:
        """`rows` are usable observations, and `errors` has the highest area's row for each cell."""
        self._rows, self._labels = rows, labels
        self._column, keys = pd.factorize(2 * rows.cell + rows.is_alone, sort=True)
        self.table = errors.loc[keys // 2].reset_index().assign(is_alone=keys % 2 == 1)
        self.table["is_reported"] = self.table.variant == labels.code("observed")
        self.years = self.table.years.to_numpy()
        self.is_rate, self.is_infant = self._named("mx", "open_mx"), self._named("1q0")
        self.is_adult = self.is_rate | self._named("45q15")

        # Rates whose every age group is reported about as well as the next.
        self.is_believed = (self.table.is_trusted | self.table.from_register).to_numpy()

        dates = root.when.latest + self.years
        hiv = np.interp(dates, *_by_date(root))
        tables = root.tables.at(
            Dates(self.years[None], self.table.calendar.to_numpy()[None], hiv[None])
        ).tables
        self._hazards = np.exp(tables.log_hazards[0])
        self._deaths = (tables.rates * tables.table.Lx)[0, :, :2]
        self._rates = tables.rates[0, :, :2]
        self.two_censuses = TwoCensuses(self.table, self.spans, tables, labels)

    def _named(self, *indicators: str) -> Array:
        return self.table.indicator.isin(self._labels.codes(indicators)).to_numpy()

    @property
    def spans(self) -> Array:
        """Which ages each cell covers, by cell and age."""
        age = self.table.age.to_numpy()[:, None]
        names = ("mx", "open_mx", "45q15")
        conditions = [self._named(name)[:, None] for name in names]
        return np.select(conditions, [age == AGES, age <= AGES, ADULT_AGES], CHILD_AGES)

    def weights(self) -> Array:
        """How each cell's log moves with the log hazards, by cell, sex and age.

        A 1q0 stands for the infants' share of the deaths under five, since its 5q0 is counted too.
        """
        size = np.where(self._named("open_mx")[:, None, None], self._deaths, self._hazards)
        # Older mothers' children have died up to age 20, though their point is called a 5q0.
        of_mothers = self.table.method == self._labels.code("child_mortality")
        reached = np.interp(self.table.age, child_mortality.AGES, CHILD_AGES_REACHED) * of_mothers
        spans = self.spans | (reached.to_numpy()[:, None] > AGES)
        weights = size * spans[:, None] * SEX_SHARES[self.table.sex][..., None]
        weights[self.two_censuses.is_implied] = self.two_censuses.weights
        weights /= weights.sum(axis=(1, 2), keepdims=True)
        infants = weights * (AGES == 0)
        infants = infants[self.is_infant] / infants[self.is_infant].sum(axis=(1, 2), keepdims=True)
        weights[self.is_infant] = infants - weights[self.is_infant]
        return weights

    def at_age(self) -> Array:
        """The sex and age that each cell is the death rate of, by cell, sex and age."""
        of_sex = SEX_SHARES[self.table.sex] > 0
        return 1.0 * (self.spans & self._named("mx")[:, None])[:, None] * of_sex[..., None]

    def age_groups(self) -> Array:
        """The sex and age of reported deaths that each cell is of, by cell and then that group.

        A group has the cells of every round, so that their differences still show a trend.
        """
        group = self.table.groupby(["sex", "indicator", "age"]).ngroup()
        return pd.get_dummies(group.where(self.table.is_reported & ~self.is_infant)).to_numpy(float)

    def seen_share(self) -> Array:
        """How much of a `hidden level` each cell shows: all, unless deaths go unreported."""
        is_in_doubt = self.table.is_reported & ~self.table.is_trusted
        error = np.hypot(self._of_source, self._of_inquiry) * is_in_doubt
        return 1 - np.minimum(error.to_numpy() / POORLY_REPORTED, 1)

    @property
    def _share_of_errors(self) -> Array:
        """An inquiry that the parent lacks has the table's errors in full."""
        of_mothers = self.table.source == self._labels.code("children")
        shares = [1, BETWEEN_AREAS_FOR_MOTHERS]
        return np.select([self.table.is_alone, of_mothers], shares, BETWEEN_AREAS)

    @property
    def _of_source(self) -> pd.Series:
        return np.hypot(self.table.by_source, self.table.bias_error)

    @property
    def _of_inquiry(self) -> pd.Series:
        """The more deaths a register misses, the more its areas differ in that."""
        return np.hypot(self.table.by_inquiry, self.table.missed)

    def errors_of_reporting(self) -> Unknowns:
        """The table's shared errors, each an unknown for every area, by cell."""
        table = self.table
        share = self._share_of_errors * ~table.is_trusted * ~self.is_infant
        old = np.interp(table.age, OLD_AGES, (0, 1)) * self.is_rate
        # Deaths in one band of ages are taken to say nothing of how well another's are reported.
        # Otherwise more of them would make the others look more complete, and so lengthen life.
        # But the bands share a variance, which is then learnt at the ages where it can be checked.
        two_bands = [~self.is_adult, self.is_adult]
        three_bands = [~self.is_adult, self.is_adult * (1 - old), old]
        source, inquiry = ["source", "is_alone"], ["source", "is_alone", "unit_round"]
        # With one sex alone, this error could not be told from the inquiry's.
        by_sex = table.by_sex * (table.groupby(source).sex.transform("nunique") > 1)
        migration = table.migration * INTERNAL_MIGRATION / BETWEEN_AREAS
        shared = {
            "source": (self._of_source, source, three_bands),
            "inquiry": (self._of_inquiry, inquiry, three_bands),
            "tilt": (table.tilt, inquiry, two_bands),
            "sex": (by_sex * np.choose(table.sex, (1, -1, 0)) / np.sqrt(2), inquiry, two_bands),
            "overstated ages": (table.old, source, two_bands),
            "migration": (migration, inquiry, two_bands),
        }
        kinds, effects = [], []
        for name, (size, labels, bands) in shared.items():
            for (key, places), band in product(table.groupby(labels).indices.items(), bands):
                effect = np.where(np.isin(table.index, places), size * share * band, 0)
                if effect.any():
                    kinds.append(f"{name} of {key[: len(source)]}")
                    effects.append(effect)
        return Unknowns(kinds, np.reshape(effects, (len(kinds), len(table))).T)

    def counts(self, areas: Array, parents_departure: Array) -> Counts:
        """For these areas. `parents_departure` is from the root, by area and cell.

        A probability becomes the deaths that would measure its hazard as precisely.
        """
        value, trials, reference, spread = (
            self._laid_out(areas, name)
            for name in ("value", "trials", "parents_value", "by_spread")
        )
        reference = np.where(self.table.is_alone, self._fitted(parents_departure), reference)
        trials = np.minimum(trials, EXACT) / self._sharing()
        hazard, usual = (np.where(self.is_rate, q, -np.log1p(-q)) for q in (value, reference))
        expected = trials * np.where(self.is_rate, usual, (1 - reference) * usual**2 / reference)
        deaths = expected * hazard / usual
        self._as_infant_shares(deaths, expected)

        noise = (
            self._share_of_errors * self.table.own.to_numpy()
        ) ** 2 + ROUGHNESS**2 * self._named("mx")
        known = np.isfinite(deaths) & (expected > 0)
        counts = Counts(
            np.where(known, deaths, 0),
            np.where(known, expected, 0),
            noise + np.nan_to_num(spread) ** 2,
        )
        return self.two_censuses.without_reports(counts)

    def _laid_out(self, areas: Array, name: str) -> Array:
        found = np.full((len(areas), len(self.table)), np.nan)
        found[np.searchsorted(areas, self._rows.area), self._column] = self._rows[name]
        return found

    def _sharing(self) -> Array:
        """Corrections share the sampling error of their deaths, unless those are divided out."""
        is_corrected = self.table.variant.isin(self._labels.codes(variants.CORRECTED))
        return np.where(
            is_corrected & ~self.two_censuses.is_implied, len(variants.BETWEEN_CENSUSES), 1
        )

    def _fitted(self, departure: Array) -> Array:
        """What each parent would have reported, going by its fit and the method's usual bias."""
        inside, sexes = self.spans[:, None], SEX_SHARES[self.table.sex]
        bias = self.table.bias.to_numpy()
        hazard = (sexes * (self._hazards * inside).sum(axis=-1)).sum(axis=-1) * np.exp(departure)
        years = (self._deaths / self._rates * inside).sum(axis=-1)
        rate = (sexes * (self._deaths * inside).sum(axis=-1) / years).sum(axis=-1)
        dying = expit(log_odds(-np.expm1(-hazard)) + bias)
        fitted = np.where(self.is_rate, rate * np.exp(departure + bias), dying)
        return np.where(self.is_infant, np.nan, fitted)

    def _as_infant_shares(self, deaths: Array, expected: Array) -> None:
        """Set each 1q0 against the area's own 5q0, in place, with a binomial's variance."""
        same = ["round", "method", "variant", "sex", "group", "is_alone"]
        cells = self.table[same].reset_index()
        pairs = cells[self.is_infant].merge(cells[self._named("5q0")], how="left", on=same)
        pairs = pairs.drop_duplicates("index_x")
        infant, child = pairs.index_x.to_numpy(), pairs.index_y.fillna(-1).to_numpy(int)
        ratio = take(deaths / expected, child, axis=1)
        older = self._hazards[infant, :, 1].sum(-1) / self._hazards[infant, :, :2].sum(axis=(1, 2))
        deaths[:, infant] /= older
        expected[:, infant] *= ratio / older


def _by_date(root: Fitted) -> tuple[Array, Array]:
    """The root's dates in order, and its burden of HIV at each."""
    order = np.argsort(root.when.dates[0])
    order = order[np.isfinite(root.when.dates[0, order])]
    return root.when.dates[0, order], root.when.hiv[0, order]


def errors_by_cell(rows: pd.DataFrame, points: pd.DataFrame, root: Fitted) -> pd.DataFrame:
    """Each cell's labels and errors, as the highest area that has it was given them.

    So what kind of inquiry it is, and when it refers to, is judged once, from the most data.
    `points` are the root's. `missed` is how far its registered deaths were corrected, together with
    how many such a register may miss.
    """
    names = ["round", "method", "variant", "indicator", "sex", "group", "age", "old", *ERRORS]
    table = rows.sort_values("area", kind="stable").drop_duplicates("cell").set_index("cell")[names]
    registered = points.from_register & points.is_adult
    missed = np.nan_to_num(root.verdicts.correction[registered].mean())
    return table.assign(missed=table.from_register * np.hypot(missed, table.may_miss))
