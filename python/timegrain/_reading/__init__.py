"""From a file, as people save them, to series and their times.

`source` gives rows of text, `table` finds the table among them, `numbers` and `times` read its
columns, and `columns` chooses among them. Whatever is inferred is told in a note.
"""
