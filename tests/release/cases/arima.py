"""Known models, fits, and what follows from a fit."""

from functools import partial
from types import SimpleNamespace

import numpy as np

import timegrain as tg
from release import inputs
from release.entries import Condensed, attempt
from release.inputs import airline, ar1, arma, regressors, seasonal, uneven_spans, walk, with_gaps

HOWS = ("sum", "mean", "last", "first")
MODELS = {
    "white": lambda: tg.Arima(mean=2, sigma2=3),
    "ar1": lambda: tg.Arima([0.6], mean=10),
    "arma": lambda: tg.Arima([0.5, -0.3], 0, [0.4], sigma2=2),
    "noninvertible": lambda: tg.Arima(ma=[1.5, 0.2]),
    "near_unit_root": lambda: tg.Arima([0.999], 0, [-0.98]),
    "coinciding_roots": lambda: tg.Arima([0, 0.49]),
    "drift": lambda: tg.Arima([0.3], 1, [0.4], mean=0.1),
    "twice_differenced": lambda: tg.Arima(d=2, ma=[-0.7]),
    "seasonal": lambda: tg.Arima([0.4], seasonal_ar=[0.5], seasonal_ma=[0.3], period=4),
    "airline": lambda: tg.Arima(d=1, ma=[-0.4], seasonal_d=1, seasonal_ma=[-0.6], period=12),
}


def model_properties(build):
    model = build()
    return SimpleNamespace(
        model=model,
        repr=repr(model),
        summary=model.summary(),
        html=Condensed(model._repr_html_()),
        to_dict=Condensed(model.to_dict()),
        orders=model.order + model.seasonal_order,
        equality=[model == build(), hash(model) == hash(build())],
        psi_weights=model.psi_weights(30),
        pi_weights=attempt(model.pi_weights, 30),
        acovf=model.acovf(30),
        spectrum=model.spectrum([0.0, 0.3, 1.0, 2.0, 3.0]),
        spectrum_at_one=model.spectrum(0.5),
        simulate=model.simulate(70, rng=5),
    )


def model_at_spans(build, how):
    model = build()
    spans = uneven_spans(48)
    return SimpleNamespace(
        aggregates=Condensed([model.aggregate(span, how) for span in (1, 2, 3, 12)]),
        link_weights=model.link_weights(3, how),
        uneven=Condensed(attempt(uneven_coefficients, model, spans, how)),
        loglike=[model.loglike(walk(48), span=span, how=how) for span in (1, 3, spans)],
        residuals=model.residuals(with_gaps(walk(48)), span=3, how=how),
        standardized=model.residuals(walk(48), span=spans, how=how, standardized=True),
    )


def uneven_coefficients(model, spans, how):
    uneven = model.aggregate_uneven(spans, how)
    return [uneven.ar, uneven.ma, uneven.sigma2]


def bands(forecast):
    """The numbers of a forecast, in one array."""
    return np.array([forecast.mean, forecast.stderr, forecast.lower, forecast.upper])


def fitted(x, order=None, **options):
    """A fit, with its forecasts and its smoothed values."""
    fit = tg.fit(x, order, **options)
    future = {}
    if "exog" in options:
        future["exog"] = regressors(6, len(fit.beta), seed=2)
    if np.ndim(options.get("span", 1)) or "exog" in options:
        future["span"] = 1
    return SimpleNamespace(
        fit=fit, forecast=bands(fit.forecast(6, **future)), smooth=bands(fit.smooth())
    )


def updates(x, order, **options):
    """A fit after one value, a gap and several values, with and without its history."""
    fit = tg.fit(x[:-8], order, **options)
    later = fit.update(x[-8]).update(np.nan).update(x[-6:])
    compact = fit.compact().update(x[-8:])
    return SimpleNamespace(later=later, compact=compact, forecast=compact.forecast(4))


def update_with_regressors():
    exog = regressors(66, 2)
    fit = tg.fit(ar1(60) + exog[:60, 0], (1, 0, 0), exog=inputs.table(exog[:60]))
    later = fit.update([9.0, 11.0], exog=inputs.table(exog[60:62]))
    return [later, later.forecast(4, exog=inputs.table(exog[62:]))]


def forecasts_at_spans(how):
    fit = tg.fit(walk(60), (1, 1, 0), mean=True)
    return [
        bands(fit.forecast(3, span=12, how=how, alpha=0.2)),
        bands(fit.forecast(3, span=[2, 5, 1], how=how)),
        bands(fit.update([51.0, 52.0], span=[2, 3]).forecast(2, span=1)),
    ]


def with_regressors(count, order, x, **options):
    exog = regressors(len(x) * options.get("span", 1), count)
    return fitted(x + exog[: len(x), 0], order, exog=exog, **options)


def fitted_at_span(how):
    return fitted(tg.aggregate(ar1(180), 3, how), (1, 0, 0), span=3, how=how)


def fitted_at_uneven_spans(how):
    spans = uneven_spans(60)
    x = tg.aggregate(walk(spans.sum()), spans, how)
    return fitted(with_gaps(x), (1, 1, 0), span=spans, how=how)


CASES = {
    "uneven_model": lambda: MODELS["arma"]().aggregate_uneven([2, 3, 0, 1, 4, 2, 2, 3]),
    "long_span_model": lambda: MODELS["arma"]().aggregate(1000),
    "fit_white": lambda: fitted(inputs.noise(40), (0, 0, 0)),
    "fit_constant": lambda: bands(tg.fit([3.0] * 30).forecast(2)),
    "fit_list": lambda: fitted(ar1(30).tolist(), (1, 0, 0)),
    "fit_integers": lambda: fitted(uneven_spans(50, 20), (0, 0, 1)),
    "fit_no_mean": lambda: fitted(arma(80, [0.6]), (1, 0, 0), mean=False),
    "fit_ar5": lambda: fitted(arma(150, [0.5, -0.3]), (5, 0, 0)),
    "fit_ma2": lambda: fitted(arma(100, ma=[0.5, 0.3]), (0, 0, 2)),
    "fit_arma22": lambda: fitted(arma(200, [1.0, -0.6], [0.4, 0.3]), (2, 0, 2)),
    "fit_arma_long": lambda: fitted(arma(5000, [0.7], [0.3]), (1, 0, 1)),
    "fit_drift": lambda: fitted(walk(90), (0, 1, 1), mean=True),
    "fit_twice_differenced": lambda: fitted(np.cumsum(walk(80)), (1, 2, 0)),
    "fit_overdifferenced": lambda: fitted(inputs.noise(60), (0, 1, 1)),
    "fit_near_unit_root": lambda: fitted(walk(120), (1, 0, 1)),
    "fit_huge_units": lambda: fitted(1e12 * ar1(60), (1, 0, 0)),
    "fit_tiny_units": lambda: fitted(1e-12 * ar1(60), (1, 0, 0)),
    "fit_heavy_tails": lambda: fitted(inputs.heavy_noise(120), (1, 0, 0)),
    "fit_gaps": lambda: fitted(with_gaps(arma(90, [0.6], [0.4])), (1, 0, 1)),
    "fit_gaps_at_ends": lambda: fitted(np.r_[np.nan, walk(60), np.nan], (0, 1, 1)),
    "fit_seasonal": lambda: fitted(seasonal(80, 4), (1, 0, 1), seasonal_order=(1, 0, 1, 4)),
    "fit_airline": lambda: fitted(airline(96, 12), (0, 1, 1), seasonal_order=(0, 1, 1, 12)),
    "fit_airline_gaps": lambda: fitted(
        with_gaps(airline(96, 12)), (0, 1, 1), seasonal_order=(0, 1, 1), period=12
    ),
    "fit_period_52": lambda: fitted(airline(220, 52), (0, 1, 1), seasonal_order=(0, 1, 1, 52)),
    "fit_period_168": lambda: fitted(seasonal(520, 168), (1, 0, 0), seasonal_order=(1, 0, 0, 168)),
    "fit_seasonal_span": lambda: fitted(
        tg.aggregate(airline(144, 12), 3), (0, 1, 0), seasonal_order=(0, 1, 1, 12), span=3
    ),
    "fit_long_span": lambda: fitted(ar1(40), (1, 0, 0), span=90),
    "fit_unidentified_sign": lambda: fitted(ar1(80), (1, 0, 0), span=2, how="last"),
    "fit_unidentified_order": lambda: fitted(ar1(60), (0, 0, 3), span=4),
    "fit_zero_spans": lambda: fitted(ar1(50), (1, 0, 0), span=[2, 1, 0, 3, 1] * 10, how="last"),
    "fit_one_regressor": lambda: with_regressors(1, (1, 0, 0), ar1(70)),
    "fit_regressors_differenced": lambda: with_regressors(3, (0, 1, 1), with_gaps(walk(70))),
    "fit_many_regressors": lambda: with_regressors(14, (1, 0, 1), ar1(120)),
    "fit_regressors_span": lambda: with_regressors(2, (1, 0, 0), ar1(50), span=3),
    "select_shortest": lambda: fitted(ar1(12)),
    "select_white": lambda: fitted(inputs.noise(60)),
    "select_arma": lambda: fitted(arma(150, [0.8, -0.4], [0.5])),
    "select_walk": lambda: fitted(walk(120)),
    "select_trend": lambda: fitted(inputs.with_bend(ar1(100), 0, 0.3)),
    "select_twice_differenced": lambda: fitted(np.cumsum(walk(100) - 50)),
    "select_long": lambda: fitted(arma(12_000, [0.5, 0.2], [0.3])),
    "select_gaps": lambda: fitted(with_gaps(ar1(80))),
    "select_fixed_season": lambda: fitted(seasonal(84, 7), period=7),
    "select_airline": lambda: fitted(airline(96, 12), period=12),
    "select_period_48": lambda: fitted(seasonal(240, 48), period=48),
    "select_seasonal_part": lambda: fitted(airline(60, 4), (0, 1, 1), period=4),
    "select_ordinary_part": lambda: fitted(airline(60, 4), seasonal_order=(0, 1, 1, 4)),
    "select_by_dates": lambda: fitted(inputs.by_period(seasonal(48, 4))),
    "select_span": lambda: fitted(tg.aggregate(ar1(180), 3), span=3),
    "select_uneven": lambda: fitted(ar1(50), span=uneven_spans(50), how="mean"),
    "select_regressors": lambda: with_regressors(2, None, ar1(80)),
    "update_arma": lambda: updates(ar1(70), (1, 0, 1)),
    "update_airline": lambda: updates(airline(60, 4), (0, 1, 1), seasonal_order=(0, 1, 1, 4)),
    "update_span": lambda: updates(walk(60), (1, 1, 0), span=3, how="mean"),
    "update_regressors": update_with_regressors,
    "forecast_dated": lambda: tg.fit(inputs.dated(ar1(40)), (1, 0, 0)).forecast(30, alpha=0.1),
    "smooth_dated": lambda: tg.fit(inputs.by_period(ar1(30)), (1, 0, 0), span=3).smooth(alpha=0.1),
}
for name, build in MODELS.items():
    CASES[f"model_{name}"] = partial(model_properties, build)
for how in HOWS:
    CASES[f"fit_span_{how}"] = partial(fitted_at_span, how)
    CASES[f"fit_uneven_{how}"] = partial(fitted_at_uneven_spans, how)
    CASES[f"forecast_span_{how}"] = partial(forecasts_at_spans, how)
    for name in ("white", "arma", "noninvertible", "coinciding_roots", "drift", "airline"):
        CASES[f"spans_{name}_{how}"] = partial(model_at_spans, MODELS[name], how)
