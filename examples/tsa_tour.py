"""The tour of McKinney, Perktold and Seabold (2011), under today's names.

statsmodels supplies only the data. Run it with a folder's name to save the figures there.
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib import pyplot
from statsmodels.datasets import macrodata

import timegrain.tsa.api as tsa
from timegrain.tsa.interp.denton import dentonm

data = macrodata.load_pandas().data
figures = {}

# Money on output and prices: a close fit, whose errors are far from independent.
money = np.log(data["m1"])
regressors = tsa.add_constant(np.log(data[["realgdp", "cpi"]]))
ols = tsa.OLS(money, regressors).fit()
print(ols.summary())
print(tsa.acorr_ljungbox(ols.resid, 4))
print("Partial autocorrelations:", tsa.pacf(ols.resid, nlags=4).round(3))
print("Breusch-Pagan:", tsa.het_breuschpagan(ols.resid, regressors)[:2])
glsar = tsa.GLSAR(money, regressors, rho=4)
glsar_fit = glsar.iterative_fit()
print("With AR(4) errors:", glsar_fit.params.round(3).tolist(), glsar.rho.round(3))

# The level of money has a unit root; does its growth?
print("ADF, level:", tsa.adfuller(money, regression="ct")[:2])
print("ADF, growth:", tsa.adfuller(np.diff(money))[:2])

# A process in theory, in a sample, and as estimated from that sample.
process = tsa.ArmaProcess([1, -0.5, -0.2], [1, 0.2, -0.2])
draws = process.generate_sample(20_000, distrvs=np.random.default_rng(0).normal, burnin=1000)
print("PACF in theory:", process.pacf(6).round(3), "and found:", tsa.pacf(draws, 5).round(3))
figures["acf"] = tsa.plot_acf(draws, lags=15)
figures["pacf"] = tsa.plot_pacf(draws, lags=15)
arma = tsa.ARIMA(draws[:1000] + 4, order=(2, 0, 1)).fit()
print(arma.summary())
figures["diagnostics"] = arma.plot_diagnostics()

# The business cycle in inflation and unemployment, by three filters.
rates = data[["infl", "unemp"]].iloc[1:]
rates["infl"] = rates["infl"].rolling(4).mean()
rates = rates.dropna()
cycles = {
    "Hodrick-Prescott": rates.apply(lambda rate: tsa.filters.hpfilter(rate).cycle),
    "Baxter-King": tsa.filters.bkfilter(rates),
    "Christiano-Fitzgerald": tsa.filters.cffilter(rates).cycle,
}
figure, axes = pyplot.subplots(3, sharex=True, figsize=(9, 7), layout="constrained")
figures["cycles"] = figure
for ax, (name, cycle) in zip(axes, cycles.items(), strict=True):
    cycle.plot(ax=ax, title=name)

# Quarterly output from its annual totals, following consumption.
annual = data["realgdp"][:200].to_numpy().reshape(50, 4).sum(axis=1)
quarterly = dentonm(data["realcons"], annual, freq="aq")
print(f"Denton's largest error: {np.abs(quarterly / data['realgdp'] - 1).max():.1%}")

# Output, consumption and investment together.
growth = np.log(data[["realgdp", "realcons", "realinv"]]).diff().dropna()
var = tsa.VAR(growth).fit(2)
print(var.summary())
print(var.test_causality("realinv", "realcons").summary())
figures["correlations"] = var.plot_sample_acorr()
figures["responses"] = var.irf(10).plot()
figures["forecasts"] = var.plot_forecast(5)
figures["shares"] = var.fevd().plot()

if __name__ == "__main__" and sys.argv[1:]:
    for name, figure in figures.items():
        figure.savefig(Path(sys.argv[1]) / f"{name}.png")
