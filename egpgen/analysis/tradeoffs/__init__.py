"""Trading criteria against each other. Each algorithm puts its questions to the one engine."""
