"""What can be done with each kind of object, to show that one from a pickle or a file is whole."""

from types import SimpleNamespace

import numpy as np

import timegrain as tg
from release.cases import tsa_models
from release.cases.arima import bands
from release.cases.tsa_functions import printing
from release.entries import Condensed, attempt
from release.inputs import ar1, regressors, with_step

CAUGHT_AS = (
    *(tg.TimegrainError, tg.InputError, tg.TimegrainWarning),
    *(ValueError, TypeError, KeyError, ImportError, RuntimeError, UserWarning),
    *(OSError, FileNotFoundError),
)


def model_uses(model):
    return [repr(model), model.summary(), model.aggregate(3), model.simulate(9, rng=1)]


def future_of(fit, steps):
    """The arguments that describe so many further values, each of one fine step."""
    given = [name for name in fit.params if name in ("a", "b")]
    if not given:
        return {"span": 1}
    return {"span": 1, "exog": dict(zip(given, regressors(steps, len(given)).T, strict=True))}


def labelled_bands(forecast):
    return [bands(forecast), getattr(forecast.mean, "index", None)]


def fit_uses(fit):
    later = fit.update([9.0, np.nan, 11.0], **future_of(fit, 3))
    return SimpleNamespace(
        forecast=attempt(lambda: labelled_bands(fit.forecast(3))),
        fine_forecast=labelled_bands(fit.forecast(3, **future_of(fit, 3))),
        name=getattr(fit.forecast(1, **future_of(fit, 1)).mean, "name", None),
        smooth=attempt(lambda: labelled_bands(fit.smooth())),
        updated=later.summary(),
        updated_residuals=attempt(getattr, later, "residuals"),
        updated_forecast=labelled_bands(later.compact().forecast(2, **future_of(fit, 2))),
        given_own_forecast=attempt(lambda: fit.update(fit.forecast(2).mean).loglike),
    )


def forecaster_uses(forecaster):
    ahead = forecaster.update([9.0, np.nan, 11.0]).forecast(6)
    return [labelled_bands(forecaster.forecast(3)), labelled_bands(ahead.aggregate(3))]


def monitor_uses(monitor):
    before = [repr(monitor), monitor.summary(), Condensed(monitor.to_dict()), monitor.alarm]
    alarms = [monitor.update(value) for value in with_step(ar1(120, seed=5), 80, 15)]
    return [before, [alarm.summary() for alarm in alarms if alarm is not None]]


def shift_set_uses(shifts):
    return [[shift.summary() for shift in shifts], fit_uses(shifts.fit)]


def forecast_uses(result):
    return labelled_bands(result.forecast(3))


def refit(model):
    return tsa_models.estimates(model.fit())


def text_of_summary(result):
    return printing(lambda: str(result.summary()))


# By the name of the class, since some of the classes are not exported.
USES = {
    "Arima": model_uses,
    "ArimaFit": fit_uses,
    "Forecaster": forecaster_uses,
    "Monitor": monitor_uses,
    "ShiftSet": shift_set_uses,
    "Report": lambda report: [fit_uses(report.fit), shift_set_uses(report.shifts)],
    "BuysBallot": forecast_uses,
    "IntensityFit": forecast_uses,
    "SwitchingFit": forecast_uses,
    "ARIMA": refit,
    "AutoReg": refit,
    "OLS": refit,
    "GLSAR": lambda model: tsa_models.estimates(model.iterative_fit()),
    "MarkovRegression": refit,
    "VAR": lambda model: [tsa_models.var_estimates(model, 1), model.select_order(2)],
    "ARIMAResults": tsa_models.arima_uses,
    "AutoRegResults": tsa_models.autoreg_uses,
    "RegressionResults": tsa_models.regression_uses,
    "MarkovRegressionResults": tsa_models.markov_uses,
    "VARResults": tsa_models.var_uses,
    "VARProcess": tsa_models.process_uses,
    "IRAnalysis": tsa_models.impulse_response_uses,
    "PredictionResults": tsa_models.prediction_uses,
    "NamedPredictionResults": tsa_models.prediction_uses,
    "Summary": tsa_models.summary_views,
    "Table": lambda table: [table.as_text(), table.as_html(), table.as_csv()],
    "AROrderSelectionResults": lambda selection: refit(selection.model),
    "ArmaProcess": lambda process: [process.acf(5), process.arma2ar(5)],
    "ContrastResults": text_of_summary,
    "LagOrderResults": text_of_summary,
    "FEVD": text_of_summary,
    "CausalityTestResults": text_of_summary,
    "NormalityTestResults": text_of_summary,
    "WhitenessTestResults": text_of_summary,
}


def exercised(kept, with_plot=False):
    """An object, and the results of using it. A list stands for each object in it."""
    if type(kept) is list:
        return [exercised(item) for item in kept]
    results = SimpleNamespace(itself=kept)
    if type(kept).__name__ in USES:
        results.uses = USES[type(kept).__name__](kept)
    if isinstance(kept, Exception):
        results.bases = [base.__name__ for base in type(kept).__mro__ if base in CAUGHT_AS]
    if with_plot:
        results.plot = kept.plot()
    return results
