"""Combined forecasts, and their backtests."""
