"""A network cell from a recipe, a file or a networkx graph, with drawn rates and start."""
