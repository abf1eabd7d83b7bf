"""The record of a run: what it made and how, for people and for `verify`."""
