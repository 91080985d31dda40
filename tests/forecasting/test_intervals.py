"""Intervals, quantiles and totals: their coverage, and their agreement with exact ones."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import timegrain as tg
from timegrain import _core


def covers(forecast, values):
    return (forecast.lower <= values) & (values <= forecast.upper)


@pytest.mark.parametrize("n", [2, 3, 4, 7, 8, 12])
def test_intervals_from_a_few_values_cover(n):
    samples = np.random.default_rng(n).normal(100, 10, (300, n + 1))
    assert 0.92 <= np.mean([covers(tg.forecast(x[:n], 1), x[n]) for x in samples]) < 1


@pytest.mark.parametrize(
    "model",
    [tg.Arima(mean=5), tg.Arima([0.7]), tg.Arima(d=1), tg.Arima(d=1, ma=[-0.6], mean=0.2)],
    ids=["noise", "ar", "walk", "drift"],
)
def test_steps_and_totals_cover_as_often_as_they_say(model):
    steps = []
    totals = []
    for seed in range(200):
        x = model.simulate(68, rng=seed)
        ahead = tg.forecast(x[:60], 8, alpha=0.2)
        steps.append(covers(ahead, x[60:]))
        totals.append(covers(ahead.aggregate(4), tg.aggregate(x[60:], 4)))
    assert np.mean(steps) == pytest.approx(0.8, abs=0.06)
    assert np.mean(totals) == pytest.approx(0.8, abs=0.08)


def test_the_totals_of_intermittent_demand_cover():
    rng = np.random.default_rng(0)
    samples = (rng.random((200, 130)) < 0.2) * rng.gamma(4, 25, (200, 130))
    totals = [tg.forecast(x[:100], 30, alpha=0.2).aggregate(30) for x in samples]
    covered = [covers(total, x[100:].sum()) for total, x in zip(totals, samples, strict=True)]
    assert np.mean(covered) == pytest.approx(0.8, abs=0.08)


def test_one_vast_spike_long_ago_hardly_widens_the_intervals():
    x = tg.Arima(mean=100).simulate(200, rng=0)
    plain = tg.forecast(x, 1).stderr[0]
    x[50] += 40
    assert tg.forecast(x, 1).stderr[0] < 1.15 * plain


def test_a_recent_rise_in_volatility_widens_them():
    x = tg.Arima().simulate(300, rng=0)
    x[-40:] *= 4
    assert 3 < tg.forecast(x, 1).stderr[0] < 5.5


DAILY = pd.Series(
    np.exp(4 + tg.Arima([0.8], sigma2=0.01).simulate(500, rng=0) + np.resize([0.3] + [0] * 6, 500)),
    pd.date_range("2022-01-01", periods=500),
    name="sales",
)
WEEKLY = tg.aggregate(DAILY, "week").set_axis(pd.date_range("2022-01-09", periods=71, freq="W"))
DEMAND = (DAILY > 70) * DAILY.round()
FORECASTS = {
    "combined": tg.forecast(DAILY, 600),
    "weekly": tg.forecast(WEEKLY, 90),
    "demand": tg.forecast(DEMAND.sample(frac=1, random_state=0).set_axis(DAILY.index), 600),
    "business days": tg.forecast(DAILY[DAILY.index.day_of_week < 5], 430),
    "periods": tg.forecast(DAILY.to_period(), 600),
    "fit": tg.fit(DAILY).forecast(600),
    "fit of roots": tg.fit(DAILY, transform="sqrt").forecast(600),
    "fit of logarithms": tg.fit(DAILY, transform="log").forecast(600),
}


@pytest.mark.parametrize("ahead", FORECASTS.values(), ids=FORECASTS)
def test_quantiles_give_the_interval_and_rise(ahead):
    for forecast in (ahead, ahead.aggregate("month"), ahead.aggregate("month", "mean")):
        np.testing.assert_allclose(forecast.quantile(0.025), forecast.lower, rtol=1e-9)
        np.testing.assert_allclose(forecast.quantile(0.975), forecast.upper, rtol=1e-9)
        table = forecast.quantile([0.01, 0.3, 0.5, 0.9, 0.999])
        assert table.index.equals(forecast.mean.index)
        assert (np.diff(table, axis=1) >= 0).all()
        assert (table[0.999] > table[0.01]).all()


@pytest.mark.parametrize("how", ["sum", "mean", "first", "last"])
@pytest.mark.parametrize("span", [7, "week", "month", "year"])
@pytest.mark.parametrize("ahead", FORECASTS.values(), ids=FORECASTS)
def test_totals_are_those_of_the_means(ahead, span, how):
    for incomplete in ("drop", "keep"):
        total = ahead.aggregate(span, how, incomplete=incomplete)
        expected = tg.aggregate(ahead.mean, span, how, incomplete=incomplete)
        pd.testing.assert_series_equal(total.mean, expected)
        summed = tg.aggregate(ahead.stderr, span, how, incomplete=incomplete)
        assert ((total.stderr > 0) & (total.stderr <= summed * (1 + 1e-12))).all()


@pytest.mark.parametrize("name", ["combined", "weekly", "demand"])
def test_a_year_is_the_same_by_way_of_months(name):
    ahead = FORECASTS[name]
    direct = ahead.aggregate("year")
    by_months = ahead.aggregate("month").aggregate("year")
    for figure in ("mean", "stderr", "lower", "upper"):
        np.testing.assert_allclose(getattr(by_months, figure), getattr(direct, figure), rtol=1e-10)
    months = ahead.aggregate("month", incomplete="keep")
    assert months.mean.sum() == pytest.approx(ahead.mean.sum(), rel=1e-10)


@pytest.mark.parametrize("order", [(2, 0, 0), (1, 1, 1), (0, 2, 1)])
@pytest.mark.parametrize("how", ["sum", "mean", "last"])
def test_a_fits_totals_are_those_of_its_kalman_filter(order, how):
    x = tg.Arima([0.4] * order[0], order[1], [0.3]).simulate(300, rng=1)
    fit = tg.fit(x, order)
    total = fit.forecast(36).aggregate(12, how)
    exact = fit.forecast(3, span=12, how=how)
    np.testing.assert_allclose(total.stderr, exact.stderr, rtol=1e-6)
    np.testing.assert_allclose(total.upper, exact.upper, rtol=1e-6)


def test_weeks_shared_among_months_have_the_variance_of_their_shares():
    weeks = pd.date_range("2022-01-02", periods=100, freq="W")
    fit = tg.fit(pd.Series(tg.Arima().simulate(100, rng=0), weeks), (0, 0, 0))
    january = fit.forecast(12).aggregate("month").stderr["2024-01-01"]
    # It has four whole weeks from Monday the 1st, and three days of a fifth.
    assert january == pytest.approx(np.sqrt(fit.model.sigma2 * (4 + (3 / 7) ** 2)))


def test_quantiles_of_demand_are_those_of_a_gamma_beside_zeros():
    size = stats.gamma(3, scale=10)
    mean = 0.4 * size.mean()
    deviation = np.sqrt(0.4 * size.moment(2) - mean**2)
    arguments = (np.array([mean]), np.array([deviation]), -np.log(0.6) / mean, False)
    assert _core.demand_quantiles(*arguments, 0.59) == 0
    assert _core.demand_quantiles(*arguments, 0.9)[0] == pytest.approx(size.ppf(0.75))


def test_what_has_no_totals_is_refused():
    fit = tg.fit(DAILY.to_numpy(), (1, 0, 0))
    for forecast in (fit.smooth(), fit.forecast(4, span=7)):
        with pytest.raises(tg.InputError, match="span="):
            forecast.aggregate(2)
    with pytest.raises(tg.InputError, match="indexed by dates"):
        fit.forecast(40).aggregate("month")
    with pytest.raises(tg.InputError, match="the forecast does not cover one whole month"):
        tg.forecast(DAILY, 10).aggregate("month")
    with pytest.raises(tg.InputError, match="the forecast is too short"):
        fit.forecast(4).aggregate(7)
