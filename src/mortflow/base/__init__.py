"""Files, paths and text, which every other package uses."""
