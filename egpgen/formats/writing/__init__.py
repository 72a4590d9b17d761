"""From a LinearModel to the text of a model file."""
