"""Pairs rows with the members of a set, without trying every pair."""
