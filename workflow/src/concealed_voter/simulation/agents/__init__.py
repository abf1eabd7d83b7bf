"""Any graph: every agent forwards in time, or every lineage backwards."""
