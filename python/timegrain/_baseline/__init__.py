"""What is normal for a series: its scale, its seasons, its calendar and its special days.

| Module | Job |
|---|---|
| `transforms` | The logarithm and the square root: there, back, and their Jacobians |
| `holiday_dates` | The argument `holidays`, as numbered days of any year |
| `plan` | The keywords, checked, and what they leave to the baseline and to the ARIMA model |
| `model` | What was estimated, in a form of fixed size that goes on past the series' end |
| `day_names`, `wording` | The same in plain words |
| `result` | The public result, with the components |
| `remainder` | The series without them, as the tests and the monitor take it |

A function that takes the keywords goes this way:

    data = with_weights(as_data(x, span, how, exog), weights)
    plan = as_plan(data, order, seasonal_order, period=..., transform=..., holidays=...)
    data = plan.data
    baseline = estimate_baseline(plan)
    request = plan.request(baseline._model.record)

The request is for the ARIMA model of the remainder, which `_arima.adjustment` works out. A
result's summary shows `wording.result_lines`, and its `to_dict` has `result.outline_entry`.
"""
