"""Arrow's containers and types that its own kernels cannot sort or take from."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pyarrow as pa


def is_arrow(data: object) -> bool:
    """Whether it is an Arrow table or record batch."""
    arrow = sys.modules.get("pyarrow")
    return arrow is not None and isinstance(data, arrow.Table | arrow.RecordBatch)


def as_plain_table(data: pa.Table | pa.RecordBatch) -> pa.Table:
    """With text in place of its views, and bytes in place of UUIDs and other extension types."""
    import pyarrow as pa

    table = pa.Table.from_batches([data]) if isinstance(data, pa.RecordBatch) else data
    for i, field in enumerate(table.schema):
        plain = {"string_view": pa.large_string(), "binary_view": pa.large_binary()}.get(
            str(field.type), getattr(field.type, "storage_type", None)
        )
        if plain is not None:
            table = table.set_column(i, field.name, table.column(i).cast(plain))
    return table


def like(
    result: pa.Table, data: pa.Table | pa.RecordBatch, ids: tuple[str, ...]
) -> pa.Table | pa.RecordBatch:
    """In the container of `data`, and with the types that its ids had."""
    import pyarrow as pa

    for name in ids:
        column = result[name].cast(data.schema.field(name).type)
        result = result.set_column(result.schema.get_field_index(name), name, column)
    if isinstance(data, pa.Table):
        return result
    return pa.record_batch([column.combine_chunks() for column in result], result.column_names)
