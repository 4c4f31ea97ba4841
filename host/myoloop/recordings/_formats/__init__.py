"""Formats that other libraries parse. Each format's module has a `read_table`."""
