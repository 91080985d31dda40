"""Linear regression: `OLS`, `GLSAR`, their results, and robust covariances."""
