"""What is normal for a series: its scale, its seasons, its calendar and its special days.

| Module | Job |
|---|---|
| `transforms` | The logarithm and the square root: there, back, and their Jacobians |
| `holiday_dates` | The argument `holidays`, as numbered days of any year |
| `plan` | The keywords, checked, and what they leave to the baseline and to the ARIMA model |
| `model` | What was estimated, in a form of fixed size that goes on past the series' end |
| `day_names`, `wording` | The same in plain words |
| `result` | The public result, with the components |
"""
