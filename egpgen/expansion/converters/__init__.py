"""Rewrites functions of variables and conditional constraints as linear rows."""
