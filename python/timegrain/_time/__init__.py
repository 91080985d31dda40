"""The one model of time, for arrays, pandas, Polars, Arrow, files and `tsa` alike.

Every container is first read into `Times`, and everything else is worked out from those with NumPy
alone. pandas is touched only to read or make one of its indexes, or to follow one of its offsets.

| Module | Job |
|---|---|
| `times` | The record: each time on the local clock and in UTC |
| `zones` | The local clock of a time zone |
| `words`, `yearless` | The names of months and of columns; days that lack a year |
| `forms`, `parse`, `numbered`, `write` | Times as text or as numbers such as 202401, and back |
| `containers`, `index` | Times from a column of any kind; pandas indexes, and back |
| `labels` | The times behind a user's labels, checked |
| `steps` | The steps that times may keep to, their seasons, and moving by them |
| `calendar` | Inferring the step, finding gaps, and continuing |
| `regular` | The same for `tsa`, whose indexes have no gaps and keep a pandas frequency |
| `periods` | The days, weeks, months, quarters or years that times fall in |
| `subdivide` | The times of the fine steps inside each observation |
| `straddle` | The stretch that each date stands for, where that cuts across calendar units |
"""
