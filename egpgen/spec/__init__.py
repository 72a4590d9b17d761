"""From a YAML, TOML or JSON file, or Python data, to a checked specification."""
