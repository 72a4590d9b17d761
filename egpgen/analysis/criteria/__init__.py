"""Optimises several criteria at once. Every trade-off puts its questions to this engine."""
