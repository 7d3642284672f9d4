"""Tables as people and spreadsheets save them.

All this is read without options:

- **Encoding.** UTF-8, 16 and 32, and gzip. A Windows code page is guessed and noted; a few Chinese
  or Korean words can be guessed wrongly.
- **Separator.** Comma, semicolon, tab, bar or spaces, and Excel's `sep=` line.
- **Header.** It may stand below titles, comments (`#`, `!`) and group names. Empty rows, repeated
  headers, and totals or notes at the end are skipped.
- **Numbers.** A decimal point or comma, thousands marks, `1.2D+03`, `(8.5)` for -8.5, and `12%` as
  12 with the unit %. Formulas give the values that Excel last saved. One stray word keeps a column
  text, and its line is named when numbers are needed.
- **Missing values.** Empty cells, `n/a`, `NaN`, `-`, `*****`, `#DIV/0!` and the like.
- **Dates.** Year, day or month first, English month names, AM and PM. Dates with points are day
  first. An offset converts to UTC. A spreadsheet's day numbers count in a column named `date` or
  `timestamp`.
- **Names of cases.** `007` stays text. So does a column such as `case`, `case_id` or `dlc`, unless
  all its cells are whole numbers.
- **Sheets.** The one visible sheet with a table. Several are joined if their first columns list the
  same rows.

A row of units is kept however few of them are familiar; if it is taken for the names, give
`header_line`. A heading's last word that may be no unit, as in `hs_m` or `Time_ms`, counts only
where it is of the column's kind, so `tp_min` and `tower_foot` have none. A column with two
different units is refused when it is used.

A text table is refused if it ends without a line break in a number that is shorter than those of
the 20 rows above. If the number is right, add the line break.
"""

from siteloads.formats.tables.options import TableOptions
from siteloads.formats.tables.reader import open_table, parse_table, read_table

__all__ = ["TableOptions", "open_table", "parse_table", "read_table"]
