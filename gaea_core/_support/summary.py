"""A result in a few lines, as text and as HTML."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any

Table = Sequence[Sequence[str]]  # The header, then rows. Each begins with its name.
_MOST_ROWS = 12  # So that a summary fits on one screen.


@dataclass(frozen=True)
class Summary:
    """A headline, sentences and tables. All are plain text, which may be a user's."""

    headline: str
    lines: Sequence[str] = ()
    tables: Sequence[Table] = ()
    notices: Sequence[str] = ()  # Warnings, which follow the tables.

    def text(self) -> str:
        tables = (_aligned(table) for table in self._shown_tables())
        return "\n\n".join(["\n".join([self.headline, *self.lines]), *tables, *self.notices])

    def html(self) -> str:
        lines = "".join(f"<br>{escape(line)}" for line in self.lines)
        tables = "".join(
            f'<table style="margin: 0.8em 0"><thead>{_row("th", header)}</thead>'
            f"<tbody>{''.join(_row('td', row) for row in rows)}</tbody></table>"
            for header, *rows in self._shown_tables()
        )
        notices = "".join(f"<p><i>{escape(notice)}</i></p>" for notice in self.notices)
        # Without these classes, Jupyter would set the text between two $ signs as mathematics.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<p><b>{escape(self.headline)}</b>{lines}</p>{tables}{notices}</div>"
        )

    def _shown_tables(self) -> list[Table]:
        return [_shortened(table) for table in self.tables if len(table) > 1]


class Summarized:
    """A result whose repr is a line, and that `print` and a notebook show with its tables."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # A dataclass writes a repr of all its arrays, unless its own class already has one.
        cls.__repr__ = Summarized.__repr__  # type: ignore[method-assign]

    def _summary(self) -> Summary:
        raise NotImplementedError

    def _notices(self) -> Sequence[str]:
        """Return the warnings to show. They take work to find, so a repr does not ask for them."""
        return ()

    def _full_summary(self) -> Summary:
        return replace(self._summary(), notices=self._notices())

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._summary().headline}>"

    def __str__(self) -> str:
        return self._full_summary().text()

    def _repr_html_(self) -> str:
        return self._full_summary().html()


def counted(count: int, noun: str) -> str:
    """Put a count before a noun whose plural takes an s."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _shortened(table: Table) -> Table:
    if (more := len(table) - 1 - _MOST_ROWS) <= 1:
        return table
    return [*table[:-more], [f"and {more:,} more", *[""] * (len(table[0]) - 1)]]


def _aligned(table: Table) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for name, *cells in table
    )


def _row(tag: str, cells: Sequence[str]) -> str:
    styled = (
        f'<{tag} style="text-align: {"right" if place else "left"}">{escape(cell)}</{tag}>'
        for place, cell in enumerate(cells)
    )
    return f"<tr>{''.join(styled)}</tr>"
