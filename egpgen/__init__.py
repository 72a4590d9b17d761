"""Extended interval goal programming: from goals to model files and checked answers."""
