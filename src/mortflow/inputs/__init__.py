"""From a study file, its tables and its records to checked rows."""
