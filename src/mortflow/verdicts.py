"""The words for each index of age reporting, on the United Nations' scales where there is one."""

from bisect import bisect_left

# index: its name, the upper limits of its classes, and their words
SCALES = {
    "whipple": (
        "Whipple's index",
        (105, 110, 125, 175),
        ("highly accurate", "fairly accurate", "approximate", "rough", "very rough"),
    ),
    "myers": (
        "Myers's index",
        (5, 10, 20),
        ("little digit preference", "some digit preference", "strong digit preference",
         "very strong digit preference"),
    ),
    "age_ratio_score": ("The age ratio score", (4, 8), ("smooth", "uneven", "very uneven")),
    "sex_ratio_score": ("The sex ratio score", (4, 8), ("smooth", "uneven", "very uneven")),
    "un_joint_score": (
        "The UN joint score",
        (20, 40),
        ("accurate", "inaccurate", "highly inaccurate"),
    ),
}  # fmt: skip


def verdict(index: str, value: float) -> str:
    _, limits, words = SCALES[index]
    return words[bisect_left(limits, value)]
