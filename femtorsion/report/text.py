"""Tables and notes as plain text."""

import textwrap
from collections.abc import Iterable, Sequence

from femtorsion.digits import printable
from femtorsion.torsion.readout import Table


def as_text(title: str | None, tables: Sequence[Table], notes: Iterable[str] = ()) -> str:
    blocks = [printable(title)] if title else []
    blocks += [_table(table) for table in tables]
    wrapped = [
        textwrap.fill(
            printable(note),
            100,
            initial_indent="  - ",
            subsequent_indent="    ",
            break_on_hyphens=False,
        )
        for note in notes
    ]
    if wrapped:
        blocks.append("\n".join(["Notes", *wrapped]))
    return "\n\n".join(blocks)


def _table(table: Table) -> str:
    rows = [[printable(cell) for cell in row] for row in (table.header, *table.rows) if row]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join([printable(table.title), *lines])
