"""Evaluates expressions, each once for all the rows of a frame."""
