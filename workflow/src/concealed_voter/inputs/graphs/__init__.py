"""Read graph files. Each format's reader fills in an `Edges`, and `graph_file` makes the graph.

An edge's *ends* are its source and target. A *relation* is a kind of tie, such as advice. The user
counts columns from 1, and we count *positions* from 0. In examples, a slash separates two rows.
"""
