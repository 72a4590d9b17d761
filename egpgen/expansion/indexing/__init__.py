"""Keys, tables and the frames of index values, as arrays. Nothing here knows of expressions."""
