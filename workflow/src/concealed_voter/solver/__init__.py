"""Exact answers at finite N: from the ancestry chain, and from the master equation."""
