"""Model files: their writers and their readers."""
