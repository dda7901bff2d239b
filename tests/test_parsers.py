"""Properties of the readers of ages, numbers and dates."""

import datetime
import math

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mortflow.inputs.words import numbers
from mortflow.inputs.words.ages import ALL_AGES, UNKNOWN_AGE, parse_age
from mortflow.inputs.words.dates import AmbiguousDateError, parse_date

CLOSED = [
    "{}-{}",
    "{} – {}",
    "{}—{}",
    "{} to {}",
    "{} à {} ans",
    "De {} a {} años",
    "{} a {} anos",
    "{}-{} years",
    "Aged {}-{}",
    "'{}-{}",
    "{:02}-{:02}",
    "{}_{}",
]
OPEN = [
    "{}+",
    "{} +",
    "{} and over",
    "{} & above",
    "{} years and over",
    "{} or more",
    "{} ans et plus",
    "{} ans ou +",
    "{} y más",
    "{} años y más",
    "{} anos ou mais",
    ">={}",
    "≥ {}",
]
CASES = st.sampled_from([str, str.upper, str.title, " {} ".format])


@given(st.integers(0, 110), st.integers(0, 9), st.sampled_from(CLOSED), CASES)
def test_a_closed_group_reads_the_same_however_it_is_spelled(low, width, form, case):
    assert parse_age(case(form.format(low, low + width))) == (low, low + width + 1)


@given(st.integers(0, 110), st.sampled_from(OPEN), CASES)
def test_an_open_group_reads_the_same_however_it_is_spelled(low, form, case):
    assert parse_age(case(form.format(low))) == (low, math.inf)


@pytest.mark.parametrize(
    "text",
    [
        "<1",
        "< 1 year",
        "Under 1",
        "under one year",
        "Moins d'un an",
        "Moins de 1 an",
        "Menos de 1 año",
        "Menor de 1 ano",
    ],
)
def test_infants(text):
    assert parse_age(text) == (0, 1)


@pytest.mark.parametrize(
    ("texts", "age"),
    [
        (
            [
                "5-Sep",
                "05-sept",
                "9-May",
                "May-09",
                "May 9",
                "5 September",
                "2026-09-05",
                "2026-05-09 00:00:00",
                "05/09/2026",
                "46270",
            ],
            (5, 10),
        ),
        (
            [
                "Oct-14",
                "14-Oct",
                "oct.-14",
                "out/14",
                "October 2014",
                "2014-10-01",
                "2026-10-14",
                "10/1/2014",
            ],
            (10, 15),
        ),
        (["1-Apr", "4-Jan", "01-avr", "04-ene", "2026-01-04", "2026-04-01"], (1, 5)),
        (["Total", "All ages", "Ensemble"], ALL_AGES),
        (["Not stated", "ND", "Ignorada", "Non déclaré"], UNKNOWN_AGE),
        (
            ["", "19-15", "15.5", "999", "2026-03-21", "15-19-24", "5-Oct", "14 months", "-5"],
            None,
        ),
        (["0-11 months", "Moins de 12 mois"], (0, 1)),
        (["12 a 59 meses", "1-4 >>", "1 - 4 »"], (1, 5)),
    ],
)
def test_dates_that_were_ages_and_things_that_are_not(texts, age):
    assert [parse_age(text) for text in texts] == [age] * len(texts)


@given(st.text(max_size=20) | st.text("0123456789-+<>/. aoysMOct", max_size=12))
def test_any_text_is_a_sensible_age_or_none(text):
    age = parse_age(text)
    assert age in (None, ALL_AGES, UNKNOWN_AGE) or (
        0 <= age.lower <= 130 and not age.upper <= age.lower
    )


def read(texts, decimal="."):
    return numbers.scan(pa.array(texts, pa.string())).read(decimal)


@given(
    st.integers(-(10**12), 10**12),
    st.integers(0, 4),
    st.sampled_from(
        [
            (".", ","),
            (",", "."),
            (".", " "),
            (",", "\xa0"),
            (",", "\u202f"),
            (".", "'"),
            (".", ""),
            (",", ""),
        ]
    ),
)
def test_a_number_reads_back_in_any_convention(digits, places, marks):
    value = digits / 10**places
    text = f"{value:,.{places}f}".translate({ord("."): marks[0], ord(","): marks[1]})
    assert read([text], marks[0])[0][0] == pytest.approx(value)


@given(
    st.lists(st.text(max_size=8) | st.text("0123456789.,- %e+\x01", max_size=8), max_size=20),
    st.sampled_from(".,"),
)
def test_any_text_is_a_number_or_is_said_not_to_be(texts, decimal):
    values, state = read(texts, decimal)
    assert (np.isfinite(values) == (state == numbers.NUMBER)).all()


def test_printed_marks():
    values, state = read(
        ["-", "–", "..", "…", "", "12 %", "1.5e3", "12,34,567", "1 23", "1,2,3", "inf", "12*"]
    )
    assert np.nan_to_num(values, nan=-1).tolist() == [
        0,
        0,
        -1,
        -1,
        -1,
        0.12,
        1500,
        1234567,
        -1,
        -1,
        -1,
        -1,
    ]
    assert state[2:5].tolist() == [numbers.NOT_AVAILABLE] * 2 + [numbers.EMPTY]


@given(
    st.dates(datetime.date(1900, 1, 1), datetime.date(2100, 1, 1)),
    st.sampled_from(
        ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%d.%m.%Y", "%d %B %Y", "%b %d, %Y", "%Y%m%d"]
    ),
)
def test_a_date_is_the_middle_of_its_day(date, form):
    start, end = (datetime.date(date.year + n, 1, 1) for n in (0, 1))
    assert parse_date(date.strftime(form), day_first=True) == pytest.approx(
        date.year + ((date - start).days + 0.5) / (end - start).days
    )


def test_dates_in_four_languages_and_one_that_could_be_either():
    assert (
        len(
            {
                parse_date(t)
                for t in (
                    "21 mars 2006",
                    "21 de marzo de 2006",
                    "21 de março de 2006",
                    "March 21st, 2006",
                    "3/21/2006",
                )
            }
        )
        == 1
    )
    with pytest.raises(AmbiguousDateError):
        parse_date("03/04/2006")
