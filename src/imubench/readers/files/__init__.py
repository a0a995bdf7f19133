"""Bytes in, tables out: folders, archives, text encodings, separators and workbooks."""
