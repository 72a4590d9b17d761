"""Solves a goal program and judges the answer, believing no solver."""
