"""Real inquiries beside the United Nations' estimates, laid out for fitting.

The folder of data holds these studies, whose regions are named `country / ...`:

    real/children, real/siblings, real/registers   each inquiry alone, with `hiv` where it matters
    real_orphanhood                                 the same, for parents
    simulated_worlds                                simulated inquiries, truth.csv.gz and
                                                    true_rates.csv.gz
    registered_worlds                               simulated registers, and true_rates.csv.gz

and real/reference_series.csv.gz and real/igme_points.csv.gz, with the published series and points.
"""

from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

import mortflow
from mortflow.demography.best import point_errors, variants
from mortflow.methods import hiv_burden
from mortflow.methods.arrays import log_odds

# A five-year period's adult mortality this far, in log odds, above the mean of the periods beside
# it is a crisis. Crises are declared, so they are no part of the usual errors and swings.
CRISIS = 0.3
# An inquiry's points reach back about this many years.
RECALL_YEARS = 25
PERIODS = ("0-4", "5-9", "10-14")


def country(regions: pd.Series) -> pd.Series:
    return regions.astype(str).str.split(" / ").str[0]


def beside(points: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    """The points that have a true value, with their `residual` from it in log odds."""
    points = points[(points.value > 0) & (points.indicator != "e0")].reset_index(drop=True)
    points["residual"], points["truth"] = np.nan, np.nan
    series = dict(iter(truth.groupby(["country", "sex", "indicator"])))
    for key, rows in points.groupby(["country", "sex", "indicator"]):
        if key in series:
            known = series[key].sort_values("date")
            true = np.interp(rows.date, known.date, known.value, np.nan, np.nan)
            points.loc[rows.index, "truth"] = true
    return points.assign(residual=log_odds(points.value) - log_odds(points.truth)).dropna(
        subset="residual"
    )


class Data:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.reference = pd.read_csv(folder / "real/reference_series.csv.gz")
        self.simulated_truth = pd.read_csv(folder / "simulated_worlds/truth.csv.gz")
        rates = pd.concat(map(pd.read_csv, sorted(folder.glob("*_worlds/true_rates.csv.gz"))))
        self.true_rates = rates.drop_duplicates(["country", "sex", "date", "age"])
        hiv = pd.concat(map(pd.read_csv, sorted(folder.glob("real/*/hiv.csv.gz"))))
        self._prevalence = hiv.groupby([country(hiv.region), "year"]).prevalence.mean()

    def hiv(self, rows: pd.DataFrame) -> pd.Series:
        """The burden of HIV in each row's `country` at its `date`."""
        prevalence = pd.Series(0.0, rows.index)
        for name, series in self._prevalence.groupby(level=0):
            dates, years = rows.date[rows.country == name], series.index.get_level_values("year")
            prevalence[dates.index] = np.interp(dates - hiv_burden.LAG, years, series)
        return hiv_burden.burden(prevalence, hiv_burden.usual_treatment(rows.date))

    @cached_property
    def crises(self) -> pd.DataFrame:
        """The `country` and `date` of each."""
        adults = self.reference.query("indicator == '45q15' and sex == 'both' and date % 5 == 2.5")
        level = log_odds(adults.value).groupby(adults.country)
        excess = log_odds(adults.value) - (level.shift(1) + level.shift(-1)) / 2
        return adults.loc[excess > CRISIS, ["country", "date"]]

    def after_crisis(self, countries: pd.Series, dates: pd.Series, years: float) -> pd.Series:
        touched = pd.Series(False, countries.index)
        for crisis in self.crises.itertuples():
            touched |= (countries == crisis.country) & (dates - crisis.date).between(-2.5, years)
        return touched

    def _evidence(self, study: str) -> pd.DataFrame:
        points = mortflow.estimate(self.folder / study).evidence
        points = points.astype(dict.fromkeys(points.select_dtypes("category"), str))
        points = points.assign(
            country=country(points.region),
            age=points.age.astype(float),
            level=point_errors.reported_level(points),
            spread=point_errors.spread_of_corrections(points),
            unit=points.region + points["round"],
        )
        # One census's corrections give way to a pair's, but show their errors just as well.
        wanted = (points.left_out == "") | points.variant.isin(variants.ONE_CENSUS)
        return points[wanted].fillna({"sampling_error": 0})

    def _real(self, points: pd.DataFrame) -> pd.DataFrame:
        points = beside(points, self.reference)
        last = points.groupby("unit").date.transform("max")
        points = points[~self.after_crisis(points.country, last, RECALL_YEARS - 10)]
        return points.assign(hiv=self.hiv(points))

    def _registers(self) -> pd.DataFrame:
        points = self._evidence("real/registers").query("method == 'life_table'")
        people = pd.read_csv(self.folder / "real/registers/population.csv.gz")
        young = people.age.str.extract(r"(\d+)")[0].astype(int) < 15
        by_census = [people.region, people["round"]]
        youth = (people.population * young).groupby(by_census).sum()
        youth /= people.population.groupby(by_census).sum()
        points = points.join(youth.rename("youth"), on=["region", "round"])
        # The reference has 5q0 only for both sexes.
        children = points.query("indicator == '5q0'").groupby("unit")
        both = children.first().assign(
            sex="both",
            value=children.value.mean(),
            sampling_error=children.sampling_error.mean() / 2**0.5,
        )
        points = pd.concat([points.query("indicator == '45q15'"), both.reset_index()])
        # One census may be in several regions, each with another beside it.
        return points.drop_duplicates(["country", "variant", "indicator", "sex", "date"])

    def _igme(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Birth histories in three periods of five years, and children's deaths in households."""
        points = pd.read_csv(self.folder / "real/igme_points.csv.gz")
        points = points.assign(
            unit=points.country + points.inquiry + points.year.astype(str),
            inquiry=points.programme.map({"DHS": "dhs", "MICS": "mics"}).fillna("survey"),
            sampling_error=(points.se / (points.value * (1 - points.value))).fillna(0),
            indicator="5q0",
            sex="both",
            age=np.nan,
        )
        histories = points.query("method == 'Full Birth Histories'")
        last = (histories.date + histories.interval / 2).groupby(histories.unit).transform("max")
        period = ((last - histories.date) // 5).map(dict(enumerate(PERIODS)))
        # Points for shorter periods are averaged.
        by_period = histories.assign(method="birth_history", variant=period).groupby(
            ["unit", "variant"]
        )
        histories = by_period.first().assign(
            date=by_period.date.mean(),
            value=by_period.value.mean(),
            sampling_error=by_period.sampling_error.mean() / np.sqrt(by_period.size()),
        )
        deaths = points.query("kind == 'Household Deaths'")
        return histories.reset_index(), deaths.assign(method="life_table", variant="observed")

    @cached_property
    def points(self) -> dict[str, pd.DataFrame]:
        """By the name of their source. The points of one `unit` are one inquiry's."""
        histories, household = self._igme()
        real = {
            "children": self._evidence("real/children"),
            "siblings": self._evidence("real/siblings"),
            "parents": self._evidence("real_orphanhood"),
            "registers": self._registers(),
            "histories": histories,
            "household": household,
        }
        real = {name: self._real(rows) for name, rows in real.items()}
        # What a register misses of children, beyond what it misses of adults.
        reported = real["registers"].query("variant == 'observed'")
        of_adults = reported.query("indicator == '45q15'").groupby("unit").residual.mean()
        children = reported.query("indicator == '5q0'")
        further = children.residual - children.unit.map(of_adults)
        real["registered children"] = children.assign(residual=further).dropna(subset="residual")
        simulated = beside(self._evidence("simulated_worlds"), self.simulated_truth)
        return real | {"simulated": simulated}
