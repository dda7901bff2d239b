"""Tabulates files of individual records into the input tables, keeping the totals by cluster."""
