"""Compares the stages' results with each other and with published figures, and picks headlines."""
