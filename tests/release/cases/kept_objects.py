"""How each object in pickles/ and saved/ was made.

The tests only load those files. These recipes ran once, with the release that wrote them.
"""

import datetime
import sys
import tempfile
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import timegrain as tg
from release import inputs
from release.cases import changes, errors, grains, tsa_models
from release.cases.arima import MODELS
from release.cases.indexes import INDEXES, LENGTH
from release.cases.uses import exercised
from release.entries import attempt, describe
from release.inputs import ar1, by_period, dated, regressors, system, table, walk, with_gaps
from timegrain import montecarlo
from timegrain.tsa import api as tsa
from timegrain.tsa import filters, stattools

AR1 = (1, 0, 0)
PICKLED_INDEXES = (
    *("every_ME", "every_B", "holidays", "absences_D", "hourly_before_autumn", "periods_Q"),
    *("irregular", "years", "words"),
)
SAVED_INDEXES = (
    *PICKLED_INDEXES,
    *("every_YS", "every_QE-NOV", "every_BME", "every_WOM-2TUE", "every_W-WED", "every_15min"),
    *("mid_month", "absences_B", "sunday_to_thursday", "nanoseconds_unit", "utc_hourly"),
    *("fixed_offset", "daily_before_spring", "monthly_zoned", "periods_absences", "durations"),
    *("stepped_range", "floats", "categories", "intervals", "two_levels"),
)


def used(build):
    """An object after all its uses, which fill whatever it caches."""
    kept = build()
    describe(exercised(kept))
    return kept


def array_fit():
    return tg.fit(with_gaps(ar1(LENGTH)), (1, 0, 1))


def fit_on(index):
    return tg.fit(pd.Series(ar1(LENGTH), INDEXES[index](), name="sales"), AR1)


def fit_with_regressors():
    x = dated(with_gaps(ar1(LENGTH))).dropna()
    return tg.fit(x, AR1, exog=table(regressors(len(x), 2), x.index))


def fit_by_day():
    x = by_period(ar1(24), "M")
    return tg.fit(x, AR1, span=tg.calendar_spans(x, "day"), how="mean")


def with_changes(label=np.asarray):
    """The result of a search that finds a spike, a step and a bend."""
    x = inputs.with_bend(inputs.with_step(inputs.noise(90), 30, 9), 60, 1)
    return tg.find_shifts(label(inputs.with_spike(x, 12, 12)), (0, 0, 0))


def monitor_after(values, history=None, order=AR1, **options):
    history = ar1(60) if history is None else history
    monitor = tg.Monitor(history, order, horizon=300, alpha=0.1, **options)
    for value in values:
        monitor.update(value)
    return monitor


def alarmed_monitor(count):
    return monitor_after(inputs.with_step(ar1(count, seed=2), 20, 8))


def missing_extra_error():
    """The error from loading a fit that has a pandas index, where pandas is not installed."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "fit.json"
        tg.save(fit_on("years"), path)
        with mock.patch.dict(sys.modules, {"pandas": None}):
            return attempt(tg.load, path)


def var_tests():
    results = tsa_models.var().fit(1)
    tests = [results.test_causality(1, 0), results.test_inst_causality(0)]
    return [*tests, results.test_whiteness(4), results.test_normality()]


def contrasts():
    results = tsa_models.ols(labelled=True).fit()
    return [results.t_test(np.eye(3)), results.f_test(np.eye(3)), results.wald_test([0, 1, 0])]


def named_tuples():
    results = tsa_models.var().fit(1)
    return [
        tsa.acf(ar1(40), nlags=4, qstat=True, alpha=0.1, result_object=True),
        tsa.ccf(ar1(40), walk(40), nlags=4, alpha=0.1, result_object=True),
        tsa.pacf(ar1(40), 4, alpha=0.1, result_object=True),
        tsa.pacf_burg(ar1(40), 4),
        tsa.q_stat([0.3, 0.1], 40),
        tsa.yule_walker(ar1(40), 2, inv=True, result_object=True),
        tsa.coint(walk(40), walk(40, seed=2)),
        tsa.lagmat(ar1(6), 2, original="sep", result_object=True),
        stattools.levinson_durbin(ar1(40), 3),
        stattools.levinson_durbin_pacf([1, 0.5, 0.2]),
        filters.hpfilter(walk(20)),
        results.forecast_interval(system(4), 2),
        results.irf_errband_mc(repl=20, steps=2, rng=1),
    ]


def stored_tests():
    return [
        tsa.adfuller(walk(40), 1, regresults=True, result_object=True),
        tsa.kpss(walk(40), store=True, result_object=True),
        tsa.het_arch(ar1(40), 1, store=True, result_object=True),
    ]


def forecaster_after_jump():
    """It has every kind of member, a season, a shift and an open change."""
    x = dated(inputs.with_step(inputs.seasonal(72, 12), 40, 7))
    return tg.Forecaster(x).update(x.iloc[-12] + 15)


SAVABLE = {
    "model": MODELS["seasonal"],
    "fit_array": array_fit,
    "fit_compact": lambda: array_fit().compact(),
    "fit_updated": lambda: fit_on("every_ME").update([9.5, np.nan]),
    "fit_compact_updated": lambda: fit_on("every_B").compact().update([9.5, 10.5]),
    "fit_seasonal": lambda: tg.fit(inputs.airline(40, 4), (0, 1, 1), seasonal_order=(0, 1, 1, 4)),
    "fit_regressors": fit_with_regressors,
    "fit_regressors_compact": lambda: fit_with_regressors().compact(),
    "fit_span": lambda: tg.fit(dated(ar1(30), "QS"), AR1, span=3),
    "fit_uneven": lambda: tg.fit(ar1(30), AR1, span=inputs.uneven_spans(30), how="last"),
    "fit_calendar_spans": fit_by_day,
    "fit_calendar_spans_compact": lambda: fit_by_day().compact(),
    "fit_with_changes": lambda: with_changes(dated).fit,
    "fit_with_changes_compact": lambda: with_changes().fit.compact(),
    "forecaster": forecaster_after_jump,
    "monitor_new": lambda: monitor_after([]),
    "monitor_watching": lambda: monitor_after(with_gaps(ar1(30, seed=2))),
    "monitor_learning": partial(alarmed_monitor, 40),
    "monitor_after_alarm": partial(alarmed_monitor, 100),
    "monitor_seasonal": lambda: monitor_after(ar1(9), seasonal_order=(0, 1, 1, 4), kinds=["level"]),
    "monitor_span": lambda: monitor_after(ar1(9), span=3, how="mean"),
    "monitor_absent_dates": lambda: monitor_after(ar1(9), dated(with_gaps(ar1(60)), "D").dropna()),
}
SAVED = SAVABLE | {f"fit_on_{index}": partial(fit_on, index) for index in SAVED_INDEXES}
SAVED["fit_named_by_tuple"] = lambda: tg.fit(
    dated(ar1(30)).rename(("sales", datetime.date(2020, 1, 2), pd.Timestamp("2020-01-03"))), AR1
)

# The pickles whose objects are also drawn.
PLOTTED = {
    "fit_dated": partial(fit_on, "every_MS"),
    "forecast_array": lambda: array_fit().forecast(3),
    "forecast_dated": lambda: fit_on("every_MS").forecast(3),
    "smooth": lambda: array_fit().smooth(),
    "level_test": lambda: changes.level(dated(changes.stepped(40)), AR1),
    "variance_test": lambda: changes.variance(changes.louder(40), AR1, reps=0),
    "shifts_array": with_changes,
    "shifts_dated": partial(with_changes, dated),
    "report_dated": lambda: tg.analyze(by_period(changes.stepped(48)), period=1, alpha=0.1),
    "white_noise_test": lambda: tg.white_noise_test(ar1(40)),
    "grain_choice": lambda: tg.choose_grain(ar1(130)),
    "disaggregation": lambda: tg.disaggregate(by_period(walk(10)), 3, indicators=walk(30)),
    "buys_ballot": lambda: tg.buys_ballot(by_period(inputs.seasonal(18, 4)), 4),
    "intensity": lambda: tg.fit_intensity(dated(grains.clustered_spans(60)), ar1(60)),
    "switching": lambda: tg.fit_switching(dated(grains.sampled_at_random(60)), spans=(1, 3)),
    "tsa_decomposition": lambda: tsa.seasonal_decompose(by_period(inputs.seasonal(16, 4))),
    "tsa_variance_decomposition": lambda: tsa_models.var().fit(1).fevd(3),
}
TSA_MODELS = {
    "arima_array": lambda: tsa.ARIMA(ar1(60), order=(1, 0, 1)),
    "arima_pandas": lambda: tsa.ARIMA(dated(walk(60)), order=(1, 1, 0), trend="t"),
    "autoreg_array": lambda: tsa.AutoReg(ar1(60), 2),
    "autoreg_pandas": lambda: tsa.AutoReg(by_period(ar1(60)), [1, 3], "ct"),
    "ols_array": tsa_models.ols,
    "ols_pandas": partial(tsa_models.ols, labelled=True),
    "glsar": tsa_models.glsar,
    "markov_array": lambda: tsa.MarkovRegression(inputs.regimes(60), 2),
    "markov_pandas": lambda: tsa.MarkovRegression(dated(inputs.regimes(60)), 2),
    "var_array": tsa_models.var,
    "var_pandas": partial(tsa_models.var, labelled=True),
}
PICKLED = {
    **SAVABLE,
    **PLOTTED,
    "fit_array_used": partial(used, array_fit),
    "fit_regressors_used": partial(used, fit_with_regressors),
    "fit_calendar_spans_used": partial(used, fit_by_day),
    "uneven_model": lambda: MODELS["arma"]().aggregate_uneven([2, 3, 1, 4, 2, 2]),
    "alarm": lambda: alarmed_monitor(40).alarm,
    "shift": lambda: with_changes(dated)[0],
    "shifts_variance_used": partial(used, lambda: tg.find_shifts(changes.louder(), AR1)),
    "report_array_used": partial(
        used, lambda: tg.analyze(inputs.with_step(inputs.seasonal(48, 4), 30, 7), period=4)
    ),
    "grain_tests": lambda: PLOTTED["report_dated"]().coarser[0],
    "disaggregation_arima": lambda: tg.disaggregate(ar1(20), 2, method="arima", order=AR1),
    "disaggregation_denton": lambda: tg.disaggregate(ar1(8), 2, method="denton"),
    "buys_ballot_array": lambda: tg.buys_ballot(ar1(12), 4, method="ols", kind="multiplicative"),
    "intensity_array": lambda: tg.fit_intensity(grains.clustered_spans(60)),
    "switching_array": lambda: tg.fit_switching(grains.sampled_at_random(60), spans=(1, 3)),
    "null_draws": lambda: montecarlo.level_shift_null(tg.Arima(), 20, reps=9, rng=1),
    "errors": lambda: [
        tg.TimegrainError("It failed."),
        attempt(errors.CASES["series_empty"]),
        missing_extra_error(),
        tg.TimegrainWarning("Take care."),
        tg.ConvergenceWarning("It stopped."),
        tg.IdentificationWarning("Others fit too."),
    ],
    "file_errors": lambda: [attempt(errors.CASES["load_absent"]), attempt(tg.load, ".")],
    "tsa_errors": lambda: [
        *(
            attempt(errors.CASES[f"tsa_{name}"])
            for name in ("missing", "unsupported", "type", "label", "infeasible")
        ),
        tsa.CollinearityWarning("They are collinear."),
        tsa.InterpolationWarning("It is off the table."),
    ],
    "tsa_named_tuples": named_tuples,
    "tsa_stored_tests": stored_tests,
    "tsa_contrasts": contrasts,
    "tsa_var_tests": var_tests,
    "tsa_arma_process": lambda: tsa.ArmaProcess([1, -0.5], [1, 0.4]),
    "tsa_order_selection": lambda: tsa.arma_order_select_ic(ar1(40), 1, 1),
    "tsa_lag_selection": lambda: tsa.ar_select_order(ar1(40), 3),
    "tsa_var_order": lambda: tsa_models.var().select_order(2),
    "tsa_var_process": tsa_models.var_process,
    "tsa_impulse_responses": lambda: tsa_models.var().fit(1).irf(3),
    "tsa_impulse_responses_used": partial(used, lambda: tsa_models.var(True).fit(1).irf(3)),
    "tsa_summary": lambda: tsa_models.ols().fit().summary(),
    "tsa_table": lambda: tsa_models.ols().fit().summary().tables[1],
    "tsa_var_summary": lambda: tsa_models.var().fit(1).summary(),
    "tsa_decomposition_array": lambda: tsa.seasonal_decompose(ar1(16), period=4),
}


def fitted(build):
    return build().fit()


def predicted(build):
    return build().fit().get_prediction(55, 62)


for index in PICKLED_INDEXES:
    PICKLED[f"fit_on_{index}"] = partial(fit_on, index)
    PICKLED[f"fit_on_{index}_used"] = partial(used, partial(fit_on, index))
for name, build in TSA_MODELS.items():
    PICKLED[f"tsa_{name}_model"] = build
    PICKLED[f"tsa_{name}_results"] = partial(fitted, build)
    PICKLED[f"tsa_{name}_results_used"] = partial(used, partial(fitted, build))
    if name.startswith(("arima", "autoreg")):
        PICKLED[f"tsa_{name}_prediction"] = partial(predicted, build)
