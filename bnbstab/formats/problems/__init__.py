"""Problems that are not yet graphs: groups, sets, points, scores and packing models."""
