"""Readers for the files that people bring: text, YAML, CSV and workbooks."""
