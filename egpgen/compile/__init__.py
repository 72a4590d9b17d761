"""Expands a specification into a GoalProgram, and formulates that as a LinearModel."""
