"""Holt-Winters, ETS and Theta beside statsmodels, at given parameters and at their best."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.tsa.holtwinters.tests import test_holtwinters as holtwinters_tests

import timegrain as tg
import timegrain.tsa.api as tsa
from tsa.pairs import flags, one_of, quietly, run, same, same_parts, sample, seeds

HOLT_WINTERS = "holtwinters.ExponentialSmoothing"
ETS = "exponential_smoothing.ets.ETSModel"
kinds = one_of(None, "add", "mul")
errors = one_of("add", "mul")


def positive(seed, dated=False, n=61):
    t = np.arange(n)
    return (sample(seed, n, 0.8, dated=dated) + 30 + 0.3 * t) * (1 + 0.1 * np.sin(t * np.pi / 2))


def components(trend, damped, seasonal):
    return {
        "trend": trend,
        "damped_trend": bool(trend and damped),
        "seasonal": seasonal,
        "seasonal_periods": 4,
    }


@settings(max_examples=50)
@given(
    seeds,
    flags,
    kinds,
    flags,
    kinds,
    one_of("heuristic", "legacy-heuristic"),
    one_of(False, 0.5),
    flags,
    errors,
)
def test_holt_winters_at_given_gains(
    seed, dated, trend, damped, seasonal, start, power, bias, error
):
    # statsmodels forecasts from other first states than it used if its trend is a damped factor,
    # or if it removes the bias of a level alone.
    options = components(trend, damped and trend == "add", seasonal)
    models = run(
        HOLT_WINTERS,
        positive(seed, dated),
        **options,
        initialization_method=start,
        use_boxcox=power,
    )
    gains = (
        0.4,
        0.1 if trend else None,
        0.2 if seasonal else None,
        0.9 if options["damped_trend"] else None,
    )
    pair = [
        quietly(model.fit, *gains, optimized=False, remove_bias=bias and bool(trend))
        for model in models
    ]
    same_parts(
        pair,
        "fittedvalues; resid; level; trend; season; sse; aic; aicc; bic; k; fcastvalues; "
        "forecast(9); predict(); predict(55, 66); params['initial_seasons']",
    )
    # statsmodels' table shows a damped trend's start times the damping, unlike its `params`.
    if not options["damped_trend"]:
        same_parts(pair, "params_formatted['param']")
    if seasonal and not dated:
        shocks = np.random.default_rng(seed).normal(size=(6, 2)) / 50
        calls = "; ".join(
            f"simulate(6, {anchor!r}, 2, error, shocks)" for anchor in (None, "start", 2, 30)
        )
        same_parts(pair, calls, error=error, shocks=shocks)


@settings(max_examples=25)
@given(seeds, kinds, flags, kinds, one_of("estimated", "heuristic"), one_of(None, 0.3))
def test_holt_winters_fits_at_least_as_well(seed, trend, damped, seasonal, start, alpha):
    models = run(
        HOLT_WINTERS,
        positive(seed),
        **components(trend, damped, seasonal),
        initialization_method=start,
    )
    ours, theirs = (quietly(model.fit, alpha) for model in models)
    assert ours.sse <= theirs.sse * (1 + 1e-6)
    assert ours.optimized.tolist() == theirs.optimized.tolist()
    assert list(ours.params) == list(theirs.params)
    assert not ours.params["smoothing_trend"] > ours.params["smoothing_level"]
    assert not ours.params["smoothing_seasonal"] > 1 - ours.params["smoothing_level"]


def test_a_minimum_at_the_liveliest_gains_is_found():
    tourists = holtwinters_tests.TestHoltWinters
    tourists.setup_class()
    models = run(HOLT_WINTERS, tourists.aust, seasonal="add", seasonal_periods=4, use_boxcox=True)
    same_parts([quietly(model.fit) for model in models], "forecast(4)", 1e-4)


def test_bounds_and_fixed_parameters_hold():
    bounds = {"smoothing_level": (0.1, 0.2), "initial_trend": (None, -1.0)}
    fits = []
    for model in run(HOLT_WINTERS, positive(0), **components("add", False, "add"), bounds=bounds):
        with model.fix_params({"smoothing_seasonal": 0.25, "initial_seasonal.1": 2.0}):
            fits.append(quietly(model.fit))
    params = fits[0].params
    assert (params["smoothing_seasonal"], params["initial_seasons"][1]) == (0.25, 2)
    assert 0.1 <= params["smoothing_level"] <= 0.2
    assert params["initial_trend"] <= -1
    assert fits[0].sse <= fits[1].sse * (1 + 1e-6)


def test_the_box_cox_power_is_scipys():
    for power in (-3, 0.5, 1, 8):
        pair = [
            m.fit(0.5, optimized=False)
            for m in run(HOLT_WINTERS, positive(0) ** power, use_boxcox=True)
        ]
        same(*(fit.params["lamda"] for fit in pair), 1e-5)


@pytest.mark.parametrize("name", ["SimpleExpSmoothing", "Holt"])
def test_the_simpler_models_start_from_the_first_values_by_default(name):
    y = positive(0, True)
    _, theirs = run(f"holtwinters.{name}", y, initialization_method="legacy-heuristic")
    same_parts([getattr(tsa, name)(y).fit(), quietly(theirs.fit)], "sse; forecast(3)", 1e-4)


@settings(max_examples=50)
@given(seeds, errors, kinds, flags, kinds, one_of("estimated", "heuristic"))
def test_ets_at_given_parameters(seed, error, trend, damped, seasonal, start):
    options = components(trend, damped, seasonal)
    models = run(ETS, positive(seed, True), error, **options, initialization_method=start)
    same_parts(models, "param_names; short_name; k_params")
    pair = [quietly(model.smooth, models[0].start_params) for model in models]
    expressions = (
        "params; llf; aic; aicc; bic; hqic; mse; mae; fittedvalues; resid; states; level; "
        "initial_state; standardized_forecasts_error; forecast(9); predict(50, 66); "
        "predict(40, 66, 5); predict(63, 66); simulate(6, 'end', 2, shocks); "
        "simulate(6, 30, 2, shocks)"
    )
    if "mul" not in (error, trend, seasonal):
        expressions += (
            "; get_prediction(55, 70).summary_frame(); get_prediction(61, 70).pred_int(0.2)"
        )
    same_parts(pair, expressions, shocks=np.random.default_rng(seed).normal(size=(6, 2)) / 50)


@settings(max_examples=15)
@given(seeds, errors, kinds, flags, kinds)
def test_ets_reaches_at_least_as_high(seed, error, trend, damped, seasonal):
    models = run(ETS, positive(seed), error, **components(trend, damped, seasonal))
    ours, theirs = (quietly(model.fit, disp=False) for model in models)
    assert ours.llf >= theirs.llf - 1e-5


def test_ets_standard_errors_and_constraints():
    models = run(ETS, positive(1, True, 200), trend="add", bounds={"smoothing_level": (0.05, 0.9)})
    params = models[0].fit().params
    same(*(np.asarray(quietly(model.smooth, params).bse) for model in models), 1e-3)
    pair = [
        quietly(model.fit_constrained, {"smoothing_trend": 0.02}, disp=False) for model in models
    ]
    same_parts(pair, "param_names; df_model; aic; beta", 1e-6)


def test_simulated_intervals_match_exact_ones():
    fit = tsa.ETSModel(positive(2), **components("add", True, "add")).fit()
    exact = fit.get_prediction(58, 70).pred_int()
    simulated = fit.get_prediction(58, 70, method="simulated", simulate_repetitions=20_000, rng=0)
    assert np.abs(simulated.pred_int() - exact).max() < 0.03 * np.ptp(exact, axis=1).max()


@settings(max_examples=12)
@given(seeds, flags, flags, flags, one_of("auto", "add"), st.floats(1, 5))
def test_theta(seed, dated, deseasonalize, use_mle, method, theta):
    y = positive(seed, dated) + 3 * sample(seed + 1, 61, 0.0)
    models = run(
        "forecasting.theta.ThetaModel", y, period=4, deseasonalize=deseasonalize, method=method
    )
    pair = [quietly(model.fit, use_mle) for model in models]
    # The fits are statsmodels' own, which stop at about this precision.
    same_parts(
        pair,
        "params; forecast(7, theta); forecast_components(7); prediction_intervals(7)",
        5e-3,
        theta=theta,
    )
    pair[0] = type(pair[0])(
        models[0],
        *pair[1].params,
        float(np.ravel(pair[1]._one_step)[0]),
        pair[0]._seasons,
        pair[1].sigma2,
    )
    same_parts(pair, "forecast(7, theta); prediction_intervals(7, theta, 0.2)", theta=theta)


@pytest.mark.parametrize("model", [tsa.ExponentialSmoothing, tsa.ETSModel])
@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (sample(0) - 2, {"trend": "mul"}, "strictly positive"),
        (sample(0), {"damped_trend": True}, "needs a trend"),
        (sample(0), {"seasonal": "add"}, "pass seasonal_periods"),
        (sample(0), {"seasonal": "add", "seasonal_periods": 52}, "two full seasonal cycles"),
        (sample(0), {"initialization_method": "known"}, "needs initial_level"),
        ([1.0, np.nan, 3.0], {}, "NaN"),
    ],
)
def test_faulty_models_are_refused(model, y, options, cause):
    with pytest.raises(tg.InputError, match=cause):
        model(y, **options)


@pytest.mark.parametrize("model", [tsa.ExponentialSmoothing, tsa.ETSModel])
@pytest.mark.parametrize("scale", [1e-8, 1e8])
def test_a_fit_does_not_depend_on_the_unit(model, scale):
    options = components("add", True, "mul")
    same(
        model(positive(0) * scale, **options).fit().forecast(5) / scale,
        model(positive(0), **options).fit().forecast(5),
        1e-5,
    )
