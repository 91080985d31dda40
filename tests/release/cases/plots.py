"""The contents of every plot."""

import pandas as pd
from matplotlib import pyplot

import timegrain as tg
from release import inputs
from release.cases import changes, grains
from release.cases.commands import PICTURE
from release.cases.indexes import INDEXES, LENGTH
from release.inputs import ar1, by_period, dated, seasonal
from timegrain.tsa import api as tsa

AR1 = (1, 0, 0)


def axes():
    return pyplot.subplots()[1]


def forecast_on(index):
    return tg.fit(pd.Series(ar1(LENGTH), INDEXES[index]()), AR1).forecast(4).plot()


def report_views():
    report = tg.analyze(by_period(changes.stepped(48)), period=1)
    page = PICTURE.sub("", report.to_html())
    return [report.plot(), page.replace(f"timegrain {tg.__version__}", "timegrain")]


def var():
    return tsa.VAR(inputs.table(inputs.system(60)[:, :2])).fit(1)


CASES = {
    "fit": lambda: tg.fit(dated(ar1(40)), AR1).plot(),
    "fit_on_axes": lambda: tg.fit(ar1(40), AR1).plot(axes()),
    "forecast_array": lambda: tg.fit(ar1(40), AR1).forecast(5).plot(),
    "forecast_zoned": lambda: forecast_on("hourly_before_autumn"),
    "forecast_periods": lambda: forecast_on("periods_Q"),
    "forecast_words": lambda: forecast_on("words"),
    "smooth": lambda: tg.fit(inputs.with_gaps(ar1(40)), AR1).smooth().plot(),
    "level": lambda: changes.level(dated(changes.stepped()), AR1).plot(),
    "level_path": lambda: changes.level(changes.stepped(), AR1, reps=0).plot(part="path"),
    "variance": lambda: changes.variance(changes.louder(), AR1).plot(),
    "search": lambda: tg.find_shifts(changes.eventful(), (0, 0, 0)).plot(),
    "report": report_views,
    "white_noise": lambda: tg.white_noise_test(ar1(60)).plot(),
    "grain": lambda: tg.choose_grain(ar1(200)).plot(),
    "disaggregation": lambda: tg.disaggregate(by_period(ar1(12)), 3).plot(),
    "buys_ballot": lambda: tg.buys_ballot(seasonal(24, 4), 4).plot(),
    "intensity": lambda: tg.fit_intensity(grains.clustered_spans(80)).plot(),
    "switching": lambda: tg.fit_switching(grains.sampled_at_random(90), spans=(1, 3)).plot(),
    "tsa_acf": lambda: tsa.plot_acf(ar1(60)),
    "tsa_acf_options": lambda: tsa.plot_acf(
        ar1(60), axes(), [1, 3, 5], alpha=None, use_vlines=False, title="Sales", auto_ylims=True
    ),
    "tsa_pacf": lambda: tsa.plot_pacf(ar1(60), lags=8, zero=False),
    "tsa_decomposition": lambda: tsa.seasonal_decompose(dated(seasonal(36, 12))).plot(),
    "tsa_arima_diagnostics": lambda: tsa.ARIMA(ar1(60), order=AR1).fit().plot_diagnostics(),
    "tsa_autoreg_diagnostics": lambda: tsa.AutoReg(dated(ar1(60)), 1).fit().plot_diagnostics(),
    "tsa_autoreg_predict": lambda: tsa.AutoReg(dated(ar1(60)), 1).fit().plot_predict(40, 70),
    "tsa_var": lambda: var().plot(),
    "tsa_var_forecast": lambda: var().plot_forecast(4),
    "tsa_var_acorr": lambda: var().plot_acorr(4),
    "tsa_var_sample_acorr": lambda: var().plot_sample_acorr(4),
    "tsa_var_irf": lambda: var().irf(4).plot(orth=True),
    "tsa_var_cumulative": lambda: var().irf(4).plot_cum_effects(impulse="a"),
    "tsa_var_fevd": lambda: var().fevd(4).plot(),
}
