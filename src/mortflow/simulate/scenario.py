"""What to simulate."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Each round is a census, with a sample of its people asked about children and relatives."""

    regions: int = 1
    # With any provinces, the regions are their districts, of unequal sizes and on a map.
    provinces: int = 0
    # Dates, which are taken to the nearest quarter of a year. A round's label is its year.
    rounds: tuple[float, ...] = (2000.0, 2010.0)
    # People in a region at the last round, and women of 15 to 49 asked in each round.
    people: float = 1_000_000
    women: float = 10_000
    # Whether regions differ in mortality and fertility; otherwise they differ only by chance.
    varied: bool = True
    # The yearly fall in death rates, and the pregnancy-related deaths per 100,000 births.
    mortality_decline: float = 0.012
    mmr: float = 500
    # The peak HIV prevalence among adults, which is reached at the first round. Nobody is treated.
    hiv: float = 0.0
    # The share of childless women whose parity is left blank. Of all women, a tenth of it.
    unstated_parity: float = 0.0
    # The yearly rate of net migration at its peak age, 25.
    migration: float = 0.0
    # The share of deaths reported, and of people counted in each census (by default, all).
    completeness: float = 1.0
    coverage: tuple[float, ...] = ()
    # As the setting: last_12_months, intercensal_total or intercensal_annual.
    deaths_are: str = "last_12_months"
    # The share of adults who round their age to a five. If any do, ages are in single years.
    heaping: float = 0.0
    # Whether counts are drawn at random, or are their expected values.
    noise: bool = False
    seed: int = 0

    @property
    def region_names(self) -> list[str]:
        return [f"Region {number + 1}" for number in range(self.regions)]

    @property
    def dates(self) -> dict[str, float]:
        dates = sorted(round(4 * date) / 4 for date in self.rounds)
        return {str(int(date)): date for date in dates}
