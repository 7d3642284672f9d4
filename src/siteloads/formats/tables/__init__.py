"""Tables as people and spreadsheets save them. pandas is loaded only once a table is read."""

from siteloads.formats.tables.options import TableOptions
from siteloads.formats.tables.reader import open_table, parse_table, read_table

__all__ = ["TableOptions", "open_table", "parse_table", "read_table"]
