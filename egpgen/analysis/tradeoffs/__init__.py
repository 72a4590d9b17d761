"""The payoff table, the Pareto set and the frontier, and the algorithms behind them."""
