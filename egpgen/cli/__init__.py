"""The command line. It parses options and prints; the Python API does the work."""
