"""The workbook's first sheets: every region's headlines and life tables, from the top down."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from mortflow.audit import names
from mortflow.audit.headlines import OF_THE_DATA
from mortflow.locale import tr
from mortflow.methods.best_table import MEASURES
from mortflow.report import wording
from mortflow.report.answer import SEXES
from mortflow.report.contents import Contents
from mortflow.report.long_sheets import LongSheet
from mortflow.report.worked_tables import LIFE_TABLE_DECIMALS, Figure, limits

DATE = Figure(None, 1, False)


def _renamed(labels: pd.Series, texts: Mapping[Any, str]) -> pd.Series:
    """As categories, since a large study's life tables have millions of rows."""
    places, distinct = pd.factorize(labels)
    renamed = pd.Categorical([texts[label] for label in distinct])
    return pd.Series(renamed.take(places), labels.index)


def _places(study: Contents, regions: pd.Series) -> list[tuple[str, pd.Series]]:
    """The columns that say where a row is of, without those that no region has."""
    of_regions = {
        tr("Region"): {region: names.region(region) for region in study.regions},
        tr("Code"): {region: area["code"] for region, area in study.areas.items()},
        tr("Part of"): {r: names.region(area["parent"]) for r, area in study.areas.items()},
    }
    return [
        (heading, _renamed(regions, texts))
        for heading, texts in of_regions.items()
        if any(texts.values())
    ]


def _sheet(
    name: str, title: str, note: str, columns: list[tuple[str, pd.Series]], formats: list[Figure]
) -> LongSheet:
    """The last columns are numbers, with these formats."""
    rows = pd.concat([values.rename(heading) for heading, values in columns], axis=1)
    return LongSheet(name, title, note, rows, dict(enumerate(formats, len(columns) - len(formats))))


def headlines(study: Contents) -> LongSheet:
    labels = ["region", "sex"]
    rows = study.of_all("headlines", *labels, "measure", "value", "lower", "upper", "date", "flags")
    rows = rows[~rows.measure.isin(OF_THE_DATA)].astype(dict.fromkeys([*labels, "measure"], object))
    present = [
        name
        for name in dict.fromkeys(key[0] for key in study.by_measure)
        if name in set(rows.measure)
    ]
    every = pd.MultiIndex.from_product([study.top_down, SEXES], names=labels)
    lines = every[every.isin(pd.MultiIndex.from_frame(rows[labels]))]
    by_measure = {
        name: own.set_index(labels).reindex(lines) for name, own in rows.groupby("measure")
    }
    keys = lines.to_frame()

    columns, formats = [*_places(study, keys.region), (tr("Sex"), keys.sex.map(names.sex))], []
    modelled = rows[rows["flags"].astype(str).str.contains("modelled")]
    if len(modelled):
        said = modelled.groupby(labels).measure.agg(wording.touched).reindex(lines, fill_value="")
        columns.append((tr("Wholly or partly from a model"), said))
    # The best estimate's measures are all for one date, which is then given once.
    dates = pd.DataFrame({name: own.date for name, own in by_measure.items() if name in MEASURES})
    share_a_date = len(dates.columns) > 0 and not (dates.max(axis=1) > dates.min(axis=1)).any()
    if share_a_date:
        columns.append((tr("Date"), dates.max(axis=1)))
        formats.append(DATE)
    for name in present:
        measure, own = wording.measure(name), by_measure[name]
        headings = (f"{measure.name} ({measure.unit})", tr("95% from"), tr("95% to"))
        for heading, part in zip(headings, ("value", "lower", "upper"), strict=True):
            columns.append((heading, own[part] * measure.scale))
            formats.append(Figure(None, wording.decimals(name, own.value.min())))
        if not (share_a_date and name in MEASURES):
            columns.append((tr("Date"), own.date))
            formats.append(DATE)
    note = tr("Dates are in years: 2018.5 is the middle of 2018.")
    return _sheet(tr("Figures to publish"), study.about["title"], note, columns, formats)


def every_headline(study: Contents) -> LongSheet:
    """For a study too large for a row to each. They are as in headlines.csv, and not per 1,000."""
    regions = pd.Series(study.regions, dtype=object)
    columns, formats = [(tr("Region"), regions.map(names.region))], []
    for (name, sex), own in study.by_measure.items():
        figures = pd.DataFrame(
            [own[r][:4] if r in own else (None,) * 4 for r in regions], dtype=float
        )
        headings = (f"{name}, {names.sex(sex).lower()}", *limits())
        written = (*[Figure(None, names.indicator(name)[1])] * 3, DATE)
        for heading, (_, values), figure in zip(headings, figures.items(), written, strict=True):
            if values.notna().any():
                columns.append((heading, values))
                formats.append(figure)
    note = tr("The study is too large for its worked tables: run it with --region NAME for them.")
    sheet = _sheet(tr("Headlines"), study.about["title"], note, columns, formats)
    return sheet._replace(caption=tr("Headline estimates; headlines.csv has their methods"))


def life_tables(study: Contents) -> LongSheet:
    rows = study.tables_to_publish(*LIFE_TABLE_DECIMALS)
    groups = rows.groupby(["age", "n"], dropna=False)
    spans = {
        number: wording.span(int(age), None if pd.isna(width) else int(width))
        for number, (age, width) in enumerate(groups.size().index)
    }
    columns = [
        *_places(study, rows.region),
        (tr("Round"), rows["round"]),
        (tr("Sex"), _renamed(rows.sex, {sex: names.sex(sex) for sex in SEXES})),
        (tr("Age"), _renamed(groups.ngroup(), spans)),
        *((name, rows[name]) for name in LIFE_TABLE_DECIMALS),
    ]
    formats = [Figure(None, decimals) for decimals in LIFE_TABLE_DECIMALS.values()]
    note = tr("The life tables from which life expectancy is read.")
    return _sheet(tr("Life tables to publish"), study.about["title"], note, columns, formats)
