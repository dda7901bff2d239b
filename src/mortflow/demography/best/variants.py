"""The variants under which the method `life_table` offers points."""

# Those that correct reported deaths, and those that are given from outside.
BETWEEN_CENSUSES, ONE_CENSUS = ("ggb", "seg", "ggb_seg"), ("brass_gb", "preston_coale")
CORRECTED = BETWEEN_CENSUSES + ONE_CENSUS
# The corrections that rest on the growth balance, and so go wrong together.
GROWTH_BALANCE = ("ggb", "ggb_seg", "brass_gb")
FROM_INDICES = ("indices", "from_1q0", "from_neonatal", "from_35q15")
GIVEN = ("rates", "given", *FROM_INDICES)
# Which of them each table gives. Any other table's points are those of its method.
VARIANTS_OF_TABLE = {
    "deaths": ("observed", *CORRECTED),
    "population": ("observed", *CORRECTED),
    "migration": BETWEEN_CENSUSES,
    "indices": FROM_INDICES,
    "rates": ("rates",),
    "life_table": ("given",),
}
