"""What the oracles and the search both ask about a graph: symmetry, dense blocks, small exact answers."""
