"""From declarations to arrays. Each expression is evaluated once for all its members."""
