"""Files of individual records, tabulated."""
