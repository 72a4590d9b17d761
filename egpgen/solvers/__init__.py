"""Running solver programs on a linear model, and checking what they answer."""
