"""From a GoalProgram to rows and columns. Each step is one pass over all the goals."""
