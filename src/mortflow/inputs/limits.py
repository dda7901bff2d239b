"""The largest inputs that are read. Each is far above a national census's tables."""

MB = 1_000_000
STUDY_BYTES = 10 * MB
STUDY_DEPTH = 20
# Counted with YAML's aliases written out.
STUDY_VALUES = 2_000_000
TABLE_BYTES = 1_000 * MB
UNPACKED_TABLE_BYTES = 1_000 * MB
TABLE_ROWS = 20_000_000
TABLE_COLUMNS = 1_000
SHEET_CELLS = 30_000_000
UNPACKED_SURVEY_BYTES = 50_000 * MB
# Past this many rows with one fault, the rest are counted and not listed.
LISTED_PROBLEMS = 50
# What the app takes at one time.
UPLOAD_BYTES = 2_000 * MB
PASTED_BYTES = 20 * MB
