"""The BVM and the CVM on any connected graph, with rates that may differ between agents."""
