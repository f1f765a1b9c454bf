"""Text without keywords: edge lists, adjacency matrices and lists of neighbours, and telling them apart."""
