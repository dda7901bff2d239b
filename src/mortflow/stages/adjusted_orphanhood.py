"""Orphanhood between two inquiries, and orphanhood adjusted for HIV."""

from dataclasses import dataclass, replace

import numpy as np

from mortflow.demography import constants, relatives
from mortflow.demography.hiv import Hiv
from mortflow.demography.relatives import RELATIVES, Reports
from mortflow.engine.batch import Batch
from mortflow.engine.series import Keys
from mortflow.engine.sheets import Sheet
from mortflow.locale import N_
from mortflow.methods import adjusted_orphanhood as method
from mortflow.methods import orphanhood
from mortflow.methods.adjusted_orphanhood import AGES, Epidemic
from mortflow.methods.arrays import FEMALE, MALE, Array, mean
from mortflow.methods.orphanhood import Survival

METHOD = "orphanhood"
SHORTEST, LONGEST_WITH_HIV = 3, 11


def _at_birth(hiv: Hiv, keys: Keys) -> Epidemic:
    return hiv.at(keys.region, keys.date[:, None] - AGES - 2.5)


def _mothers_with_hiv(hiv: Hiv, keys: Keys) -> Array:
    return np.flatnonzero(hiv.covers(keys.region) & (keys.sex == FEMALE))


@dataclass(frozen=True)
class Pairs:
    """Successive rounds' reports on one parent, and the mean age for each group of respondents."""

    first: Reports
    second: Reports
    stated: tuple[Array, Array]
    parent: str

    def __getitem__(self, at: Array) -> "Pairs":
        stated = self.stated[0][at], self.stated[1][at]
        return Pairs(self.first[at], self.second[at], stated, self.parent)

    @property
    def years(self) -> Array:
        return self.second.keys.date - self.first.keys.date


def estimate(batch: Batch) -> None:
    (reports, stated), hiv = relatives.of_parents(batch, AGES), Hiv(batch)
    keys = reports.keys
    rounds = keys.families(("region", "sex", "group"))
    earlier, later = (own[rounds[:, 1:] >= 0] for own in (rounds[:, :-1], rounds[:, 1:]))
    apart = keys.date[later] > keys.date[earlier]
    for parent, sex in (("mother", FEMALE), ("father", MALE)):
        first, second = (own[apart & (keys.sex[later] == sex)] for own in (earlier, later))
        if not len(first):
            continue
        pairs = Pairs(reports[first], reports[second], (stated[first], stated[second]), parent)
        _between(batch, pairs)
        if len(at := _mothers_with_hiv(hiv, keys[second])):
            _masquelier(batch, pairs[at], hiv)
    if len(at := _mothers_with_hiv(hiv, keys)):
        _timaeus_nunn(batch, reports[at], stated[at], hiv)


def _between(batch: Batch, pairs: Pairs) -> None:
    shares = pairs.first.alive, pairs.second.alive, pairs.years
    for variant, alive, name in (
        ("preston_chen", method.synthetic(*shares), "orphanhood_timaeus"),
        ("timaeus_adult", method.since_twenty(*shares), "orphanhood_adult"),
    ):
        table, father = constants.table(name, parent=pairs.parent), pairs.parent == "father"
        with batch.sheet(METHOD, variant, pairs.second.keys, orphanhood.AGES) as sheet:
            ages = _mean_ages(batch, sheet, pairs)
            found = orphanhood.regression(alive[..., 1:], ages[..., 1:], father, table)
            _report_pair(batch, sheet, pairs, alive, found, from_birth=variant == "preston_chen")


def _masquelier(batch: Batch, pairs: Pairs, hiv: Hiv) -> None:
    keys, rounds = pairs.second.keys, (pairs.first, pairs.second)
    then, now = (hiv.at(keys.region, own.keys.date) for own in rounds)
    midway, bias = (
        hiv.at(keys.region, keys.date - pairs.years / 2),
        constants.table("orphanhood_hiv_bias"),
    )
    first, second = (
        own.alive * method.masquelier_factors(_at_birth(hiv, own.keys), epidemic.art, bias)
        for own, epidemic in zip(rounds, (then, now), strict=True)
    )
    alive, rise = method.synthetic(first, second, pairs.years), now.untreated - then.untreated
    with batch.sheet(METHOD, "masquelier", keys, orphanhood.AGES) as sheet:
        _check_epidemic(batch, sheet, keys.date, hiv)
        sheet.find(
            "outside_model_range",
            pairs.years >= LONGEST_WITH_HIV,
            N_(
                "The inquiries are {years:.1f} years apart, and Masquelier and Timæus's equations "
                "are for ten at most. Add a round between them, or leave them out with "
                "best_estimate.exclude."
            ),
            years=pairs.years,
        )
        ages = _mean_ages(batch, sheet, pairs)
        before, treated = (
            method.masquelier(alive, ages, midway.untreated, rise, table)
            for table in (
                constants.table("orphanhood_hiv_survival", era=era) for era in ("before_art", "art")
            )
        )
        found = before._replace(
            ratio=np.where(midway.art[:, None] > 0, treated.ratio, before.ratio)
        )
        # Only this method allows for treatment. Without any, each round's own points say more.
        offered = (now.art > 0) & (pairs.years < LONGEST_WITH_HIV)
        sheet.earlier_round = pairs.first.keys.round
        _report_pair(batch, sheet, pairs, alive, found, from_birth=True, offered=offered)


def _mean_ages(batch: Batch, sheet: Sheet, pairs: Pairs) -> Array:
    """The mean of the two rounds', with a table's own taken row by row."""
    each = []
    for reports, stated in zip((pairs.first, pairs.second), pairs.stated, strict=True):
        own = batch.sheet(METHOD, None, reports.keys) if reports is pairs.first else sheet
        overall = relatives.mean_age(batch, own, mean(stated)[:, None], pairs.parent)
        each.append(np.where(np.isnan(stated), overall[..., None], stated))
    return (each[0] + each[1]) / 2


def _report_pair(
    batch: Batch,
    sheet: Sheet,
    pairs: Pairs,
    alive: Array,
    found: Survival,
    from_birth: bool,
    offered: Array | bool = False,
) -> None:
    first, second = pairs.first, pairs.second
    sheet.find(
        "short_interval",
        pairs.years < SHORTEST,
        N_(
            "The two inquiries are only {years:.1f} years apart, so small differences in their "
            "reports become large ones in mortality. Only each round's own estimates go into the "
            "best estimate."
        ),
        years=pairs.years,
    )
    sheet.find(
        "assumed_value",
        np.isnan(first.alive[0, :, 0] + second.alive[0, :, 0]) & from_birth,
        N_(
            "A round has no respondents aged 0-4, so their orphanhood is taken not to have changed "
            "between the inquiries. Supply that group if you have it."
        ),
    )
    years = pairs.years[:, None] / 2
    answers = 2 / (1 / first.answers[:1] + 1 / second.answers[:1])
    reports = Reports(sheet.keys, sheet.ages, alive[..., 1:], answers[..., 1:])
    possible = np.isfinite(found.ratio[0])
    _show_shares(sheet, alive, sheet.keys.date[:, None] - years)
    relatives.check(batch, sheet, reports, possible, RELATIVES[pairs.parent], paired=False)
    fewer = method.design_effect(first.alive[0], second.alive[0], pairs.years)
    reports = replace(reports, answers=reports.answers / fewer[:, 1:])
    relatives.report(batch, sheet, reports, found, years, possible, offered=offered)


def _show_shares(sheet: Sheet, alive: Array, date: Array | None = None) -> None:
    with sheet.part(np.arange(len(sheet.keys)), AGES) as own:
        own.by_age("proportion_alive", alive, np.isfinite(alive[0]), date)


def _timaeus_nunn(batch: Batch, given: Reports, stated: Array, hiv: Hiv) -> None:
    keys, prevalence = given.keys, _at_birth(hiv, given.keys).prevalence
    transmission, fertility = (
        batch.number(f"orphanhood.hiv.{name}", keys)
        for name in ("transmission", "relative_fertility")
    )
    antenatal = batch.settings["orphanhood.hiv.measured_in"] == "antenatal"
    alive = given.alive * method.nunn_factors(prevalence, transmission, fertility, antenatal)
    alive[..., 0] = np.nan
    reports = Reports(keys, orphanhood.AGES, alive[..., 1:], given.answers[..., 1:])
    usual, with_hiv = (
        constants.table(name, parent="mother") for name in ("orphanhood_timaeus", "orphanhood_nunn")
    )
    with batch.sheet(METHOD, "timaeus_nunn", keys, orphanhood.AGES) as sheet:
        youngest = np.where(np.isfinite(alive[0]), AGES, np.inf).min(axis=-1)
        _check_epidemic(batch, sheet, keys.date - youngest - 2.5, hiv)
        sheet.find(
            "assumed_value",
            hiv.at(keys.region, keys.date).art > 0,
            N_(
                "Timæus and Nunn's adjustment assumes that nobody is treated, so here it is too "
                "large for young respondents. With two rounds, prefer Masquelier and Timæus's."
            ),
        )
        age = relatives.mean_age(batch, sheet, stated[:, 1:], "mother")
        found = method.timaeus_nunn(alive, age, prevalence, usual, with_hiv)
        years = orphanhood.timaeus_years_before(reports.alive[0], age[0], father=False)
        possible = np.isfinite(found.ratio[0])
        _show_shares(sheet, alive)
        relatives.check(batch, sheet, reports, possible, RELATIVES["mother"], paired=False)
        relatives.report(batch, sheet, reports, found, years, possible, offered=True)


def _check_epidemic(batch: Batch, sheet: Sheet, latest: Array, hiv: Hiv) -> None:
    """`latest` is the last date at which the method reads the epidemic."""
    last = hiv.last[sheet.keys.region]
    sheet.find(
        "extrapolated",
        latest > last,
        N_(
            "The hiv table ends in {last:.1f}, and is taken as constant from then to {latest:.1f}"
            "{of}. Supply later years."
        ),
        last=last,
        latest=latest,
    )
    standard = batch.settings["standard"]
    sheet.find(
        "assumed_value",
        np.full(len(last), standard != "aids" and not isinstance(standard, dict)),
        N_(
            "The standard has no deaths from AIDS, so the 45q15 adjusted for HIV has the wrong "
            "pattern by age. Set `standard: aids`, or give a standard of your own."
        ),
    )
