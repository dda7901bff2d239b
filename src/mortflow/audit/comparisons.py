"""Published figures beside the recomputed ones."""

import numpy as np
import pandas as pd

from mortflow.engine.findings import Finding
from mortflow.engine.frames import having
from mortflow.engine.schemas import KEY
from mortflow.locale import N_

# A figure agrees if it is within its own rounding, or within this share of the recomputed one.
TOLERANCE = 0.01
# Their figures are female, which a table need not spell out.
OF_WOMEN = ("pf_ratio", "sisterhood")


def compare(figures: pd.DataFrame, estimates: pd.DataFrame) -> pd.DataFrame:
    """The rows of `schemas.PUBLISHED`, one for each figure and in their order."""
    estimates = estimates[estimates.indicator.isin(figures.indicator)]
    estimates = estimates[[*KEY, "value", "lower", "upper"]].drop_duplicates(list(KEY))
    female = having(figures, {"method": OF_WOMEN, "sex": "both"})
    figures = figures.assign(sex=figures.sex.mask(female, "female"))
    compared = figures.rename(columns={"value": "published"}).merge(
        estimates.rename(columns={"value": "recomputed"}), how="left", on=list(KEY)
    )
    allowed = np.maximum(compared.rounding * (1 + 1e-9), TOLERANCE * compared.recomputed.abs())
    faults = [
        compared.recomputed.isna(),
        (compared.published - compared.recomputed).abs() > allowed,
    ]
    return compared.assign(verdict=np.select(faults, ["not recomputed", "differs"], "agrees"))


def findings(compared: pd.DataFrame) -> list[Finding]:
    found = []
    for row in compared[compared.verdict != "agrees"].itertuples():
        figure = N_(
            "The published {measure} of {value:g}{of}{whose}",
            measure=row.indicator,
            value=row.published,
            whose="".join(f" ({text})" for text in (row.group, row.source) if text),
        )
        if row.verdict == "differs":
            code = "published_differs"
            message = N_(
                "{figure} comes out as {value:.4g} from the same data. A slip in the arithmetic or "
                "a different assumption is the usual cause: settle which before citing it.",
                figure=figure,
                value=row.recomputed,
            )
        else:
            code = "missing_input"
            message = N_(
                "{figure} matches no estimate. Check its labels against estimates.csv.",
                figure=figure,
            )
        age = None if pd.isna(row.age) else int(row.age)
        found.append(
            Finding(row.region, row.round, row.method, row.sex, age, code, message, row.variant)
        )
    return found
