"""Reads users' tables and record files, and says how each was understood."""
