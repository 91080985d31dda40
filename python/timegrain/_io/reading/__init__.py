"""From a file, as people and offices save them, to series and their times.

A table is found by its structure: it is the values that a run of times indexes. One whose times lie
across the page is turned, and then read like any other. Whatever is inferred is told in a note, and
what cannot be inferred is refused with the flag that settles it.

| Stage | Modules |
|---|---|
| Text to a `sheet` of cells | `source`, `decoding`, `code_pages`, `delimited`, `aligned` |
| Other formats to the same | `workbook`, `xlsx`, `parquet` |
| What one cell may be | `kinds`, `spellings`, `parts`, `names` |
| Tables | `axes`, `across`, `blocks`, `body`, `header`, `finding`, `found`, `picking`, `table` |
| The role of each column | `choice`, `time_columns`, `part_columns`, `value_columns` |
| Grids | `slots`, `undated_grids`, `folding` |
| Times | `composing`, `respelling`, `half_converted`, `calendars`, `dating`, `long_days` |
| Values | `values`, `numbers`, `suffixes`, `durations`, `gaps` |
| The `rows` of a file, from all those | `row_times`, `columns`, `ids`, `totals` |
| Series in time order | `timeline`, `labelled`, `repeats`, `ledger` |
| For Python | `contents`, `keywords` |
"""
