"""From a file, as people save them, to series and their times.

`source` gives rows of text, by way of `decoding`, `delimited` and `typed`. `table` finds the table
among them, `columns` chooses among its columns, `numbers` reads their values, and `timeline` puts
the rows in order. Whatever is inferred is told in a note.
"""
