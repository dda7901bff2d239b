"""Published figures beside the recomputed ones."""

import numpy as np

from mortflow.audit.estimates import Estimates
from mortflow.engine import grouping, schemas
from mortflow.engine.columns import NO_AGE
from mortflow.engine.findings import Finding
from mortflow.engine.series import take
from mortflow.locale import N_
from mortflow.methods.arrays import BOTH, FEMALE, Array


def compare(figures: Estimates, estimates: Estimates) -> dict[str, Array]:
    """The rows of `schemas.COMPARISONS`."""
    labels = figures.labels
    estimates = estimates.take(np.isin(estimates["indicator"], figures["indicator"]))
    at = grouping.find(estimates.columns, figures.columns, schemas.KEY)
    # Fertility and maternal figures are female, which a table need not spell out.
    as_female = figures.columns | {"sex": np.where(figures["sex"] == BOTH, FEMALE, figures["sex"])}
    retry = (at < 0) & figures.is_(method=("pf_ratio", "sisterhood"))
    at = np.where(retry, grouping.find(estimates.columns, as_female, schemas.KEY), at)
    value, lower, upper = (take(estimates[name], at) for name in ("value", "lower", "upper"))
    allowed = np.maximum(figures["rounding"] * (1 + 1e-9), 0.01 * np.abs(value))
    verdict = np.select([np.isnan(value), np.abs(figures["value"] - value) > allowed], [0, 1], 2)
    return figures.columns | {
        "sex": np.where(retry, as_female["sex"], figures["sex"]),
        "published": figures["value"],
        "recomputed": value,
        "lower": lower,
        "upper": upper,
        "verdict": labels.codes(("not recomputed", "differs", "agrees"))[verdict],
    }


def findings(compared: Estimates) -> list[Finding]:
    found = []
    for at in np.flatnonzero(~compared.is_(verdict="agrees")).tolist():
        text = {
            name: compared.text(name, at)
            for name in (*schemas.KEY, "source", "verdict")
            if name != "age"
        }
        details = ", ".join(filter(None, (text["variant"], text["group"], text["source"])))
        figure = N_(
            "The published {measure} of {value:g}{details}",
            measure=text["indicator"],
            value=compared["published"][at],
            details=f" ({details})" if details else "",
        )
        if text["verdict"] == "differs":
            code = "published_differs"
            message = N_(
                "{figure} comes out as {value:.4g} from the same data. A slip in the arithmetic or "
                "a different assumption is the usual cause: settle which before citing it.",
                figure=figure,
                value=compared["recomputed"][at],
            )
        else:
            code = "missing_input"
            message = N_(
                "{figure} matches no estimate. Check its labels against estimates.csv.",
                figure=figure,
            )
        age = None if compared["age"][at] == NO_AGE else int(compared["age"][at])
        found.append(
            Finding(text["region"], text["round"], text["method"], text["sex"], age, code, message)
        )
    return found
