"""Simulation on any graph: of every agent forwards in time, or of every lineage backwards."""
