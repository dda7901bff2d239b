"""The published coefficients, loaded as the arrays that the methods take."""

import csv
from functools import cache

import numpy as np

from mortflow.base.paths import CONSTANTS
from mortflow.methods import model_tables
from mortflow.methods.arrays import Array, Coefficients
from mortflow.methods.best_table import Model
from mortflow.methods.model_tables import ModelFamily

COALE_DEMENY = ("north", "south", "east", "west")
UNITED_NATIONS = ("latin_american", "chilean", "south_asian", "far_eastern", "general")
FAMILIES = COALE_DEMENY + UNITED_NATIONS
_TEXT = {"family", "sex", "respondent_sex", "parent", "country", "era"}
_TEXT |= {"part", "basis", "method", "panel", "column"}


@cache
def rows(name: str) -> list[dict[str, str]]:
    with (CONSTANTS / f"{name}.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def table(name: str, **where: str) -> Coefficients:
    """The numeric columns of a file of constants, for the rows whose text columns match."""
    own = [row for row in rows(name) if where.items() <= row.items()]
    return {
        column: np.array([float(row[column] or "nan") for row in own])
        for column in own[0]
        if column not in _TEXT
    }


def by_sex(name: str, **where: str) -> Coefficients:
    """As `table`, with a leading axis for males and females."""
    male, female = (table(name, sex=sex, **where) for sex in ("male", "female"))
    return {column: np.stack([male[column], female[column]]) for column in male}


def early_ages(sex: Array, name: str = "west") -> Coefficients:
    """The constants for ages under five, one for each element of `sex`; `both` is their mean."""
    return {
        column: np.append(values, values.mean())[sex]
        for column, values in by_sex("early_ages", family=name).items()
    }


@cache
def family(name: str, tables: str = "original") -> ModelFamily:
    """A family of model life tables: its 25 `original` levels, or the 33 `extended` ones."""
    early = by_sex("early_ages", family=name)
    if tables == "extended":
        lx, years = (by_sex("un_extended", family=name, column=c) for c in ("lx", "Lx"))
        return model_tables.extended(family(name), lx, years, early)
    if name in COALE_DEMENY:
        index = by_sex("coale_demeny_levels", family=name)["e10_index"]
        regression = by_sex("coale_demeny_regression", family=name)
        return model_tables.coale_demeny(regression, index, early)
    patterns = by_sex("un_patterns")
    male_e0 = family("west").Lx[0].sum(axis=-1)
    return model_tables.united_nations(patterns[name], patterns["component"], male_e0, early)


def best_table_model() -> Model:
    return Model(by_sex("log_quad"), early_ages(np.arange(2)), by_sex("best_estimate_ages"))
