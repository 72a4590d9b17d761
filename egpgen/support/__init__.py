"""Errors, limits, files and arrays. Nothing here knows of optimisation."""
