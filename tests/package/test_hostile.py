"""Whatever is passed, a call gives a sound result or a TimegrainError."""

import inspect
import json
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import timegrain as tg
import timegrain.tsa.api as tsa
from timegrain.tsa import arima_process, stattools
from timegrain.tsa.interp import dentonm

MODEL = tg.Arima([0.5], 0, [0.2], mean=3)
X, OTHER = MODEL.simulate(48, rng=0), MODEL.simulate(48, rng=1)
TABLE, COUNTS = np.column_stack([X, OTHER]), np.round(np.abs(X)) + 1
FIT, FRAME = tg.fit(X, (1, 0, 0)), pd.DataFrame({"unique_id": 0, "ds": range(48), "y": X})
ARIMA, AUTOREG = tsa.ARIMA(X, order=(1, 0, 1)).fit(), tsa.AutoReg(X, 2).fit()
VAR = tsa.VAR(TABLE).fit()


def spoilt(value, where=7):
    x = X.copy()
    x[where] = value
    return x


def read_only(x):
    x.flags.writeable = False
    return x


NUMBERS = [np.nan, np.inf, -np.inf, 1e308, -1e308, 5e-324, 0, -1, 1, 2, 0.5, 2**31, 2**63, 10**400]
SERIES = [
    *(
        spoilt(value, where)
        for value in (np.nan, np.inf, 1e308, 5e-324)
        for where in (0, 7, slice(None))
    ),
    *(X * size for size in (1e307, 1e155, 1e-160, 5e-324, 0)),
    np.resize([1e308, -1e308], 48),
    np.arange(48),
    X[:0],
    X[:1],
    X[:3],
    np.ma.masked_greater(X, 4),
    np.ma.masked_all(48),
    read_only(X.copy()),
    np.repeat(X, 2)[::-2],
    X.astype(">f8"),
    X.astype(np.float16),
    np.frombuffer(b"\0" + X.tobytes(), offset=1),
    pd.Series(spoilt(np.nan), dtype="Float64"),
    pd.Series([*range(47), None], dtype="Int64"),
    np.full(48, 2**63 - 1) - np.arange(48) % 5,
    [10**400, *X[1:]],
    np.asfortranarray(TABLE * 1e200),
    np.zeros((48, 0)),
]
HOSTILE = [*NUMBERS, *SERIES, None, True, "", "text", (), (2**63, 0, 0), [[1, 2], [3]], 1j, {}]


def fitted(model):
    def call(**arguments):
        return model(**arguments).fit().params

    call.__signature__, call.__name__ = inspect.signature(model), model.__name__
    return call


def scan(values, **options):
    return tg.panel.scan(
        FRAME.assign(y=values) if any(values is x for x in COLUMNS) else values, **options
    )


COLUMNS = [X, *(x for x in SERIES if np.shape(x) == (48,) and not isinstance(x, list))]
QUICK = {"reps": 19, "order": (1, 0, 0)}
NULL = {"model": MODEL, "n": 20, "reps": 40}
SIDES = {"ar": [1, -0.5], "ma": [1, 0.3]}
# Each function, with sound values for the arguments that need them.
CALLS = [
    (tg.Arima, {}),
    *((f, {"span": 3}) for f in (MODEL.aggregate, MODEL.link_weights)),
    *((f, {"n": 5}) for f in (MODEL.psi_weights, MODEL.pi_weights, MODEL.acovf, MODEL.simulate)),
    (MODEL.aggregate_uneven, {"spans": COUNTS}),
    (MODEL.spectrum, {"frequencies": [0.1]}),
    *(
        (f, {"x": X})
        for f in (MODEL.loglike, MODEL.residuals, tg.white_noise_test, tg.choose_grain)
    ),
    (tg.aggregate, {"x": X, "span": 3}),
    (tg.calendar_spans, {"index": pd.period_range("2020", periods=3, freq="M"), "unit": "day"}),
    *((f, {"x": X, "order": (1, 0, 0)}) for f in (tg.fit, tg.find_shifts)),
    (FIT.forecast, {"steps": 2}),
    (FIT.update, {"new": X}),
    (FIT.smooth, {}),
    *((f, {"x": X, **QUICK}) for f in (tg.level_shift, tg.variance_shift)),
    (tg.analyze, {"x": X}),
    *((f, NULL) for f in (tg.montecarlo.level_shift_null, tg.montecarlo.variance_shift_null)),
    (tg.montecarlo.level_shift_power, {**NULL, "magnitude": 1}),
    (tg.montecarlo.variance_shift_power, {**NULL, "ratio": 2}),
    (tg.montecarlo.bridge_sup, {"steps": 9, "reps": 9}),
    (tg.disaggregate, {"x": X, "span": 3}),
    (tg.buys_ballot, {"x": X, "period": 4}),
    (tg.fit_intensity, {"spans": COUNTS}),
    (tg.fit_switching, {"x": X}),
    (tg.Monitor, {"history": X, "order": (1, 0, 0), "horizon": 9}),
    (tg.Monitor(X, horizon=9).update, {"value": 1.0}),
    (tg.load, {"path": ""}),
    (tg.save, {"obj": None, "path": ""}),
    (tg.set_threads, {"n": 1}),
    (scan, {"values": X, **QUICK}),
    (tg.panel.scan, {"data": FRAME, **QUICK}),
    (tg.panel.forecast, {"data": FRAME, "steps": 2, "order": (1, 0, 0)}),
    *(
        (f, {"x": X})
        for f in (tsa.acf, tsa.acovf, tsa.pacf, tsa.pacf_yw, tsa.pacf_ols, tsa.pacf_burg)
    ),
    *((f, {"x": X}) for f in (tsa.adfuller, tsa.kpss, tsa.detrend, tsa.add_trend, tsa.yule_walker)),
    *((getattr(tsa.filters, name), {"x": X}) for name in tsa.filters.__all__),
    *((f, {"x": X, "y": OTHER}) for f in (tsa.ccf, tsa.ccovf)),
    *((f, {"resids": X}) for f in (tsa.durbin_watson, tsa.jarque_bera)),
    *((f, {"x": TABLE, "maxlag": 2}) for f in (tsa.lagmat, stattools.grangercausalitytests)),
    (tsa.lagmat2ds, {"x": TABLE, "maxlag0": 2}),
    (tsa.add_constant, {"data": X}),
    (tsa.q_stat, {"x": [0.1], "nobs": 99}),
    (stattools.levinson_durbin, {"s": X}),
    (stattools.levinson_durbin_pacf, {"pacf": [1, 0.5]}),
    (tsa.coint, {"y0": X, "y1": OTHER}),
    (tsa.arma_order_select_ic, {"y": X, "max_ar": 1, "max_ma": 0}),
    (tsa.ar_select_order, {"endog": X, "maxlag": 2}),
    (tsa.acorr_ljungbox, {"x": X}),
    (tsa.het_arch, {"resid": X}),
    (tsa.het_breuschpagan, {"resid": X, "exog_het": tsa.add_constant(OTHER)}),
    (tsa.seasonal_decompose, {"x": X, "period": 4}),
    (dentonm, {"indicator": COUNTS, "benchmark": X[:12]}),
    (tsa.ArmaProcess, SIDES),
    (tsa.arma_generate_sample, {**SIDES, "nsample": 5}),
    *(
        (getattr(arima_process, f"arma{end}"), SIDES)
        for end in ("2ar", "2ma", "_acf", "_acovf", "_pacf", "_periodogram", "_impulse_response")
    ),
    *((f, {"d": 0.3}) for f in (arima_process.lpol_fiar, arima_process.lpol_fima)),
    (arima_process.lpol_sdiff, {"s": 4}),
    (arima_process.lpol2index, {"ar": [1, 0, 2]}),
    (arima_process.index2lpol, {"coeffs": [1], "index": [2]}),
    (arima_process.deconvolve, {"num": [1, 2, 3], "den": [1, 2]}),
    (arima_process.ar2arma, {"ar_des": 0.5 ** np.arange(20), "p": 2, "q": 2}),
    *((fitted(f), {"endog": X, "exog": OTHER}) for f in (tsa.OLS, tsa.GLSAR, tsa.ARIMA)),
    (fitted(tsa.AutoReg), {"endog": X, "lags": 1}),
    (fitted(tsa.VAR), {"endog": TABLE}),
    (fitted(tsa.MarkovRegression), {"endog": X, "k_regimes": 2}),
    *((f, {}) for f in (ARIMA.predict, ARIMA.forecast, ARIMA.impulse_responses, ARIMA.conf_int)),
    (ARIMA.simulate, {"nsimulations": 3}),
    (AUTOREG.forecast, {}),
    (VAR.forecast_interval, {"y": TABLE, "steps": 2}),
    (VAR.test_causality, {"caused": 0}),
]
# These pass a gap on.
KEEP_GAPS = {
    "aggregate",
    "aggregate_uneven",
    "residuals",
    "lagmat",
    "lagmat2ds",
    "add_trend",
    "add_constant",
}
# The fields that say, in the manual, when they are NaN or None.
MAY_LACK = {"path", "residuals", "adjusted", "stderr", "table", "filtered", "smoothed", "_stderr"}


def holds_nan(value):
    if isinstance(value, pd.DataFrame) and "error" in value:
        return holds_nan(value[value["error"].isna()].select_dtypes("float"))
    if isinstance(value, pd.Series | pd.DataFrame | np.ndarray | float):
        return bool(pd.isna(np.asarray(value)).any())
    if hasattr(value, "to_dict") and hasattr(value, "summary"):
        json.dumps(value.to_dict(), allow_nan=False), value.summary(), repr(value)
        value = {k: v for k, v in vars(value).items() if k[0] != "_" and k not in MAY_LACK}
    if isinstance(value, dict):
        value = list(value.values())
    return isinstance(value, tuple | list) and any(map(holds_nan, value))


def check(function, arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(**arguments)
        except tg.TimegrainError as error:
            if "internal error" in str(error):
                raise
            return
        silent = holds_nan(result) and not caught
    assert [
        str(each.message) for each in caught if not issubclass(each.category, tg.TimegrainWarning)
    ] == []
    explained = function.__name__ in KEEP_GAPS or arguments.get("model_df") is not None
    assert explained or not silent


def names_of(function, sound):
    parameters = inspect.signature(function).parameters.values()
    return sorted({*sound, *(p.name for p in parameters if p.kind != p.VAR_KEYWORD)})


@pytest.mark.parametrize(("function", "sound"), CALLS, ids=[call[0].__name__ for call in CALLS])
def test_hostile_arguments(function, sound, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = names_of(function, sound)
    for name in names if function is not tg.analyze else ["x"]:
        for value in HOSTILE:
            check(function, sound | {name: value})

    @settings(max_examples=15)
    @given(
        st.dictionaries(st.sampled_from(names), st.sampled_from(HOSTILE), min_size=1, max_size=3)
    )
    def together(changes):
        check(function, sound | changes)

    together()


def test_every_public_function_is_driven():
    driven = {function.__name__ for function, _ in CALLS}
    for module in (tg, tg.montecarlo, tg.panel, tsa, stattools, arima_process):
        public = {name for name in module.__all__ if inspect.isfunction(getattr(module, name))}
        assert public - driven <= {"plot_acf", "plot_pacf"}
