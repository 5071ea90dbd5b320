"""From text or a worksheet to cells, and from cells to a table with a header and known columns."""
