"""The rows of the table of errors that are fitted: to which points, and with which terms.

In a term, `one` is a constant and `x` is the respondents' age, centred and scaled.
"""

import numpy as np
import pandas as pd
from fit_errors import Source, fit
from real_data import PERIODS, beside

from mortflow.demography import constants, given_indices
from mortflow.methods.arrays import BOTH

AGAINST = "against the United Nations' estimates"
MEASURED = f"measured: real censuses and surveys, {AGAINST}"
REGISTERS = f"measured: real censuses with registered deaths, {AGAINST}"
SERIES = "measured: the United Nations' estimates of 35q15 and 45q15"
SIMULATED = (
    "simulated: assumed errors of reporting, on the populations of World Population Prospects 2019"
)
YOUNGEST = (
    "assumed: as for mothers of 20 to 24, with the further bias of the youngest in simulations"
)

ONE, SEXES = ["one"], ["sex == 'male'", "sex == 'female'"]
BY_SEX_AND_AGE = [*SEXES, *(f"({sex}) * x" for sex in SEXES)]
HIV = {"hiv_bias": ONE, "hiv_error": ONE}
FAILURE = {"failure": ONE, "shortfall": ONE, "shortfall_error": ONE}
# No reference has children by sex. This is the simulations' error that one sex shares.
CHILDREN = {"method": "child_mortality", "indicator": "5q0", "source": "children", "rank": 2}
CHILDREN |= {"by_sex": 0.02, "basis": MEASURED}
OF_CHILDREN = {
    "bias": ["one", "x", "age == 20"],
    "by_inquiry": ONE,
    "tilt": ["x"],
    "own": ["one", "age == 20"],
}
ADULTS = {"indicator": "45q15", "rank": 2, "basis": MEASURED}
DEATHS = {"method": "life_table", "rank": 2, "basis": REGISTERS}
CORRECTED = DEATHS | {"indicator": "45q15", "source": "corrected_deaths"}
# Net migration that the corrections do not show by disagreeing, as a yearly share of the adults.
# Assumed: the fit cannot tell it from the disagreement, which is also greater where deaths are few.
UNSEEN_MIGRATION = 0.0002
HISTORIES = {"method": "birth_history", "indicator": "5q0", "source": "children", "rank": 1}
# The published points were already adjusted for mothers who died of AIDS, so that bias is assumed:
# a sixth of the deaths at a prevalence of 20%. Walker, Hill and Zhao (2012) describe it.
HISTORIES |= {"hiv_bias": -0.1, "hiv_error": 0.05}
HISTORIES |= {"by_sex": 0.01, "basis": MEASURED}
OF_HISTORIES = {
    "bias": [f"variant == '{period}'" for period in PERIODS],
    "by_inquiry": ONE,
    "own": ONE,
}
OF_HISTORIES |= {"tilt": [f"(variant == '{PERIODS[0]}') * 1 - (variant == '{PERIODS[-1]}')"]}
REGISTERED = DEATHS | {
    "variant": "registered",
    "source": "reported_deaths",
    "own": 0.015,
    "by_source": 0,
}

# A point takes the first row that fits it, so a kind of inquiry comes before the rows for any.
SOURCES = [
    Source("children", "inquiry == 'dhs'", ("inquiry", "age"), OF_CHILDREN | HIV, CHILDREN),
    Source(
        "children",
        "inquiry != 'dhs'",
        ("age",),
        OF_CHILDREN | FAILURE | {"failure_by_level": ONE, "hiv_bias": ONE},
        CHILDREN,
        warns_if_low=True,
    ),
    Source(
        "parents",
        "variant == 'timaeus'",
        ("variant", "sex", "age"),
        {"bias": [*BY_SEX_AND_AGE, "x * x"], "by_inquiry": ["one", "x"], "by_sex": ONE}
        | {
            "tilt": ["one", "x"],
            "own": ["one", "x", "x * x"],
            "hiv_bias": [*SEXES, "x"],
            "hiv_error": ONE,
        },
        ADULTS | {"method": "orphanhood", "source": "parents"},
    ),
    Source(
        "siblings",
        "method == 'siblings'",
        ("sex", "age"),
        {"bias": BY_SEX_AND_AGE, "by_inquiry": ONE, "by_sex": ONE, "tilt": ["x"], "own": ONE} | HIV,
        ADULTS | {"method": "siblings", "source": "siblings"},
    ),
    Source(
        "histories", "inquiry == 'dhs'", ("inquiry", "variant"), OF_HISTORIES | FAILURE, HISTORIES
    ),
    Source("histories", "inquiry == 'mics'", ("inquiry", "variant"), OF_HISTORIES, HISTORIES),
    Source("histories", "inquiry == 'survey'", ("variant",), OF_HISTORIES, HISTORIES),
    # All of a register's years are one inquiry, and a sound one has no bias. Its `own` error, from
    # year to year, is assumed: references for five-year periods cannot show it.
    Source(
        "registers",
        "variant == 'observed' and indicator == '45q15'",
        ("indicator",),
        {"by_inquiry": ONE, "by_sex": ONE, "failure_by_youth": ONE} | FAILURE,
        REGISTERED,
    ),
    Source(
        "registered children",
        "indicator == '5q0'",
        ("indicator",),
        {"by_inquiry": ONE, "failure_by_youth": ONE} | FAILURE,
        REGISTERED | {"by_sex": 0.02},
    ),
    Source(
        "registers",
        "variant in ('ggb', 'seg', 'ggb_seg')",
        ("variant",),
        {"bias": ONE, "by_inquiry": ONE, "by_sex": ONE, "own": ONE}
        | {"by_spread": ["one", "variant == 'seg'"]},
        CORRECTED | {"migration": UNSEEN_MIGRATION},
    ),
    Source(
        "registers",
        "variant in ('brass_gb', 'preston_coale')",
        ("variant",),
        {"by_inquiry": ONE, "by_sex": ONE, "own": ["one", "variant == 'brass_gb'"]},
        CORRECTED | {"rank": 3},
    ),
]
# What a child's death in the household shares with the adults' (by source and by round), and what
# it does not (`tilt`), as shares of its error. Assumed, since no real inquiry here has both.
HOUSEHOLD_CHILD = {"by_source": 0.4, "by_inquiry": 0.4, "tilt": 0.8, "by_sex": 0.06, "own": 0.15}
# The same for adults. A simulation's bias is its own assumption, so half of it is in doubt.
HOUSEHOLD_ADULT = {"by_source": 0.8, "by_inquiry": 0.5, "by_sex": 0.25, "own": 0.2}
DOUBT_OF_SIMULATED_BIAS = 0.5


def _spread_out(points: pd.DataFrame, shares: dict[str, float], **fixed: object) -> pd.DataFrame:
    """One row, from the mean and the spread of the residuals."""
    spread = np.sqrt(points.residual.var() - (points.sampling_error**2).mean())
    sizes = {name: share * spread for name, share in shares.items()}
    return pd.DataFrame([{"bias": points.residual.mean()} | sizes | fixed])


def _household(points: dict[str, pd.DataFrame]) -> pd.DataFrame:
    labels = DEATHS | {"variant": "observed", "source": "reported_deaths"}
    children = _spread_out(points["household"], HOUSEHOLD_CHILD, indicator="5q0", **labels)
    reported = points["simulated"].query("variant == 'observed' and indicator == '45q15'")
    adults = _spread_out(reported, HOUSEHOLD_ADULT, indicator="45q15", **labels)
    return pd.concat(
        [
            children.assign(basis=MEASURED, lowest=points["household"].truth.quantile(0.03)),
            adults.assign(
                basis=SIMULATED,
                bias_error=-DOUBT_OF_SIMULATED_BIAS * adults.bias,
                lowest=reported.truth.quantile(0.03),
            ),
        ]
    )


def _youngest_mothers(rows: pd.DataFrame, simulated: pd.DataFrame) -> pd.DataFrame:
    """No real table here has mothers of 15 to 19."""
    by_age = simulated.query("method == 'child_mortality'").groupby("age").residual.mean()
    excess = by_age[15] - by_age[20]
    rows = rows.query("method == 'child_mortality' and age == 20")
    return rows.assign(
        age=15, bias=rows.bias + excess, own=np.hypot(rows.own, excess), basis=YOUNGEST
    )


def _from_35q15(reference: pd.DataFrame) -> pd.DataFrame:
    given = reference.query("indicator == '35q15' and sex == 'both' and date > 1980")
    sex = np.full(len(given), BOTH)
    carried = given_indices.carried(
        constants.family("west"), sex, given.value.to_numpy(), (15, 50), 60
    )
    points = beside(given.assign(indicator="45q15", value=carried), reference)
    labels = {"method": "life_table", "variant": "from_35q15", "indicator": "45q15"}
    shares = {"by_source": 0.95, "own": 0.3}
    return _spread_out(
        points.assign(sampling_error=0), shares, source="indices", rank=1, basis=SERIES, **labels
    )


def fitted_rows(points: dict[str, pd.DataFrame], reference: pd.DataFrame) -> pd.DataFrame:
    rows = pd.concat([fit(points[source.data], source) for source in SOURCES], ignore_index=True)
    siblings = rows.query("method == 'siblings'")
    of_both = siblings.groupby("age", as_index=False).first().assign(sex="both")
    of_both["bias"] = siblings.groupby("age").bias.mean().to_numpy()
    youngest = _youngest_mothers(rows, points["simulated"])
    return pd.concat([youngest, rows, of_both, _household(points), _from_35q15(reference)])
