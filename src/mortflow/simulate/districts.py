"""A scenario's regions as districts: their sizes, provinces and shapes."""

from typing import Any

import numpy as np
import pandas as pd

from mortflow.simulate.population import KINDS
from mortflow.simulate.scenario import Scenario

COUNTRY = "Country"
# Points along each side of a district.
DETAIL = 8


def sizes(scenario: Scenario) -> np.ndarray:
    """Each region's size, as a multiple of the scenario's."""
    rng = np.random.default_rng([scenario.seed, 1])
    return (
        np.maximum(rng.lognormal(-0.5, 1, scenario.regions), 0.1)
        if scenario.provinces
        else np.ones(1)
    )


def _places(scenario: Scenario) -> np.ndarray:
    """Each district's place from west to east, along which mortality tends to rise."""
    levels = np.resize([level for level, _ in KINDS], scenario.regions)
    noise = np.random.default_rng([scenario.seed, 2]).normal(0, 0.3, scenario.regions)
    return np.argsort(np.argsort(np.log(levels) + noise))


def areas(scenario: Scenario) -> pd.DataFrame:
    province = 1 + _places(scenario) * scenario.provinces // scenario.regions
    rows = [(COUNTRY, "", "")]
    rows += [(f"Province {n}", COUNTRY, f"{n:02}") for n in np.unique(province)]
    rows += [
        (name, f"Province {n}", f"{n:02}{number:04}")
        for number, (name, n) in enumerate(zip(scenario.region_names, province, strict=True), 1)
    ]
    return pd.DataFrame(rows, columns=["region", "parent", "code"])


def boundaries(scenario: Scenario) -> dict[str, Any]:
    """GeoJSON: the cells of a bent grid, each named by its code."""
    rows, side = int(np.sqrt(scenario.regions)), np.arange(DETAIL) / DETAIL
    square = np.concatenate([side, 1 + 1j * side, 1 + 1j - side, 1j - 1j * side, [0]])
    features, codes = [], areas(scenario)["code"][-scenario.regions :]
    for code, place in zip(codes, _places(scenario).tolist(), strict=True):
        corner = complex(*divmod(place, rows))
        x, y = (corner + square).real, (corner + square).imag
        ring = np.stack([x + 0.2 * np.sin(2.3 * y + x), y + 0.2 * np.sin(1.9 * x - y)], axis=-1)
        geometry = {"type": "Polygon", "coordinates": [(5 * ring / rows).round(4).tolist()]}
        features.append({"type": "Feature", "properties": {"code": code}, "geometry": geometry})
    return {"type": "FeatureCollection", "features": features}
