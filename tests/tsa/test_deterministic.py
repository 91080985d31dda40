"""Deterministic terms beside statsmodels', alone and in an autoregression."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import timegrain as tg
from timegrain.tools.sm_exceptions import SpecificationWarning
from timegrain.tsa import deterministic
from timegrain.tsa.ar_model import AutoReg
from tsa.pairs import both, flags, one_of, quietly, run, same, same_parts, sample

INDEXES = [
    pd.RangeIndex(30),
    pd.RangeIndex(5, 95, 3),
    pd.date_range("2020-03", periods=30, freq="MS"),
    pd.period_range("2020Q2", periods=30, freq="Q"),
]
PROCESS = "deterministic.DeterministicProcess"


@settings(max_examples=30)
@given(one_of(*INDEXES), flags, one_of(0, 1, 4), one_of(0, 1, 2), flags)
def test_a_process(index, constant, order, fourier, drop):
    # statsmodels takes a high power for rounding, and drops the columns beside it.
    pair = run(
        PROCESS,
        index,
        period=4 if fourier == 0 else 6.5,
        constant=constant,
        order=min(order, 1) if drop else order,
        seasonal=fourier == 0,
        fourier=fourier,
        drop=drop,
    )
    same_parts(pair, "in_sample(); out_of_sample(5); apply(index[3:]).in_sample()", index=index)
    if not isinstance(index, pd.RangeIndex) or index.step == 1:
        same_parts(pair, "range(3, 9); range(28, 33); range(32, 35)")


@pytest.mark.parametrize(
    ("name", "arguments", "freq"),
    [
        ("CalendarFourier", ("YE", 2), "W"),
        ("CalendarFourier", ("D", 3), "h"),
        ("CalendarFourier", ("ME", 1), "D"),
        ("CalendarSeasonality", ("h", "W"), "h"),
        ("CalendarSeasonality", ("h", "D"), "h"),
        ("CalendarSeasonality", ("B", "W"), "B"),
        ("CalendarSeasonality", ("ME", "Q"), "ME"),
        ("CalendarSeasonality", ("QE", "YE"), "QE"),
        ("CalendarTimeTrend", ("YE", True, 2), "D"),
        ("Seasonality", (5, 3), "D"),
    ],
)
def test_a_term(name, arguments, freq):
    index = pd.date_range("2023-11-29", periods=200, freq=freq)
    pair = run(f"deterministic.{name}", *arguments)
    same_parts(
        pair,
        "is_dummy; in_sample(index).to_numpy(); in_sample(index).columns.tolist(); "
        "out_of_sample(9, index).to_numpy()",
        index=index,
    )
    assert pair[0].in_sample(index).index.equals(index)
    assert len({pair[0], getattr(deterministic, name)(*arguments)}) == 1


def test_columns_that_others_determine_are_dropped():
    terms = [
        deterministic.Seasonality(2),
        deterministic.Seasonality(4),
        deterministic.Fourier(8, 4),
    ]
    process = deterministic.DeterministicProcess(range(40), additional_terms=terms, drop=True)
    assert process.in_sample().shape[1] == np.linalg.matrix_rank(process.in_sample()) == 8
    assert process.range(38, 41).equals(process.apply(range(42)).in_sample()[38:])


def test_a_users_own_term():
    class Step(deterministic.DeterministicTerm):
        def in_sample(self, index):
            return pd.DataFrame({"step": np.arange(len(index)) > 2}, index)

        def out_of_sample(self, steps, index, forecast_index=None):
            return pd.DataFrame({"step": 1}, self._extend_index(index, steps, forecast_index))

    process = deterministic.DeterministicProcess(range(4), additional_terms=[Step()])
    assert process.range(2, 5)["step"].tolist() == [0, 1, 1, 1]


@pytest.mark.parametrize("dated", [False, True])
def test_an_autoregression_continues_the_process(dated):
    y = sample(0, dated=dated)
    index = y.index if dated else range(len(y))
    fits = [
        model(y, 2, "n", deterministic=process(index, period=4, constant=True, fourier=1)).fit()
        for model, process in zip(both("ar_model.AutoReg"), both(PROCESS), strict=True)
    ]
    same_parts(
        fits,
        "params; bse; predict(70, 90); apply(y[9:]).forecast(3); rsquared; ess; centered_tss; "
        "uncentered_tss; model.k_constant",
        y=y,
    )
    with pytest.warns(SpecificationWarning, match="replaces trend"):
        ignoring = AutoReg(y, 2, "ct", deterministic=fits[0].model.deterministic)
    same(ignoring.fit().params, fits[0].params)


def test_a_constant_among_the_regressors_centres_rsquared():
    for exog in (np.ones(80), sample(1)):
        same_parts(
            [quietly(m.fit) for m in run("api.AutoReg", sample(0), 1, "n", exog=exog)], "rsquared"
        )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda d: d.DeterministicProcess(range(9), seasonal=True), "pass period"),
        (lambda d: d.DeterministicProcess(range(9), seasonal=True, fourier=1), "one or the other"),
        (lambda d: d.DeterministicProcess(INDEXES[1], order=1).range(6, 11), "6 is no label"),
        (lambda d: d.CalendarFourier("D", 1).in_sample(range(3)), "needs a DatetimeIndex"),
        (lambda d: d.CalendarSeasonality("D", "Y"), "freq, for period='Y'"),
        (lambda d: d.TimeTrend().out_of_sample(2, range(3), [3]), "steps is 2"),
        (lambda d: AutoReg(sample(0), 1, "n", deterministic=d.DeterministicProcess([0])), "80"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(tg.InputError, match=message):
        call(deterministic)
