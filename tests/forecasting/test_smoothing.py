"""The kernels of exponential smoothing and Theta, against statsmodels and their plain twins."""

import itertools
import warnings

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

import timegrain as tg
from timegrain import _core
from twins.smoothing import ets_predictions, theta_predictions

PERIOD = 4
TRENDS = [(None, False), ("add", False), ("add", True), ("mul", False), ("mul", True)]
FORMS = [
    {
        "error": error,
        "trend": trend,
        "is_damped": is_damped,
        "season": season,
        "period": PERIOD if season else 0,
        "divisor": "updated",
    }
    for error, (trend, is_damped), season in itertools.product(
        ["add", "mul"], TRENDS, [None, "add", "mul"]
    )
]


def name_of(form):
    return f"{form['error']}-{form['trend']}-{form['is_damped']}-{form['season']}"


def sales(seed, n=60):
    rng = np.random.default_rng(seed)
    level = 100 * np.exp(np.cumsum(rng.normal(0.01, 0.02, n)))
    return level * np.resize([0.9, 1.2, 1.0, 0.9], n) * np.exp(rng.normal(0, 0.02, n))


def random_model(form, seed):
    rng = np.random.default_rng(seed)
    alpha = rng.uniform(0.05, 0.95)
    centre = 1.0 if form["season"] == "mul" else 0.0
    return {
        "form": form,
        "alpha": alpha,
        "beta": alpha * rng.uniform(0, 0.5),
        "gamma": (1 - alpha) * rng.uniform(0, 0.9),
        "phi": rng.uniform(0.8, 0.98),
        "level": 100.0,
        "trend": {None: 0.0, "add": 0.7, "mul": 1.01}[form["trend"]],
        "seasons": list(rng.normal(centre, 0.1, form["period"])),
    }


def peer_of(form, values):
    return ETSModel(
        pd.Series(values),
        error=form["error"],
        trend=form["trend"],
        damped_trend=form["is_damped"],
        seasonal=form["season"],
        seasonal_periods=form["period"] or None,
    )


def peer_params(peer, model):
    named = {
        "smoothing_level": model["alpha"],
        "smoothing_trend": model["beta"],
        "smoothing_seasonal": model["gamma"],
        "damping_trend": model["phi"],
        "initial_level": model["level"],
        "initial_trend": model["trend"],
    }
    named |= {f"initial_seasonal.{i}": x for i, x in enumerate(reversed(model["seasons"]))}
    return [named[name] for name in peer.param_names]


@pytest.mark.parametrize("form", FORMS, ids=name_of)
def test_predictions_forecasts_and_likelihood_are_those_of_statsmodels(form):
    for seed in range(3):
        values = sales(seed)
        model = random_model(form, seed)
        peer = peer_of(form, values)
        theirs = peer.smooth(peer_params(peer, model))
        ours = _core.filter_ets(model, values)
        forecast = _core.filter_ets(ours["model"], np.full(11, np.nan))["predictions"]
        np.testing.assert_allclose(ours["predictions"], theirs.fittedvalues, rtol=1e-10)
        np.testing.assert_allclose(forecast, theirs.forecast(11), rtol=1e-10)
        assert ours["loglike"] == pytest.approx(theirs.llf, abs=1e-8)


@pytest.mark.parametrize("divisor", ["updated", "predicted"])
@pytest.mark.parametrize("form", FORMS[:15], ids=name_of)
def test_predictions_across_gaps_are_those_of_the_twin(form, divisor):
    values = sales(4)
    values[[0, 7, 8, 30, 59]] = np.nan
    model = random_model(form | {"divisor": divisor}, 4)
    predictions = _core.filter_ets(model, values)["predictions"]
    np.testing.assert_allclose(predictions, ets_predictions(model, values), rtol=1e-11)


@pytest.mark.parametrize("form", FORMS, ids=name_of)
def test_fit_reaches_the_likelihood_of_statsmodels(form):
    values = sales(5)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        theirs = peer_of(form, values).fit(disp=False).llf
    ours = _core.fit_ets(values, form)
    assert ours["loglike"] >= theirs - 0.01
    assert ours["loglike"] == pytest.approx(_core.filter_ets(ours["model"], values)["loglike"])


def test_selection_finds_a_growing_season_and_leaves_noise_alone():
    chosen = [_core.select_ets(sales(seed, 160), PERIOD)[0]["model"]["form"] for seed in range(10)]
    assert all(form["season"] == "mul" for form in chosen)
    noises = np.random.default_rng(0).normal(size=(40, 80))
    chosen = [_core.select_ets(noise, PERIOD)[0]["model"]["form"] for noise in noises]
    assert np.mean([form["season"] is None and form["trend"] is None for form in chosen]) > 0.7
    assert all(form["error"] == "add" for form in chosen)


def test_selection_bounds_the_trends_gain():
    fits = _core.select_ets(np.cumsum(np.cumsum(np.random.default_rng(0).normal(size=60))), 1)
    assert fits[0]["model"]["beta"] == pytest.approx(0.2 * fits[0]["model"]["alpha"])


def test_multiplicative_form_refuses_a_zero():
    with pytest.raises(tg.InputError, match=r"ETS\(M,Md,M\) needs values above zero"):
        _core.fit_ets(np.append(sales(0), 0.0), FORMS[-1])


@pytest.mark.parametrize("seed", range(5))
def test_theta_is_that_of_its_twin(seed):
    values = np.append(sales(seed, 30), np.full(6, np.nan))
    values[12] = np.nan
    model = _core.fit_theta(values[:30], None)
    predictions = _core.predict_theta(model, values)
    np.testing.assert_allclose(predictions, theta_predictions(model, values), rtol=1e-10)


def test_classical_theta_carries_half_the_slope_on():
    values = 3.0 * np.arange(200)
    model = _core.fit_theta(values, 0.5)
    forecast = _core.predict_theta(model, np.append(values, [np.nan, np.nan]))[-2:]
    assert forecast[1] - forecast[0] == pytest.approx(1.5, rel=0.01)
