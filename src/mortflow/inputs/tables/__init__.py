"""Users' tables. Each goes one way, and no step imports a later one:

    grid -> layout -> long_rows -> values -> checks

`reading.py` takes a table through them.
"""
