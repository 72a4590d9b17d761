"""A specification as indexed mathematics. Nothing here reads a table or evaluates anything."""
