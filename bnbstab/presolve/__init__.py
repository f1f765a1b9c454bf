"""What can be settled without a search: reductions, components and the clique core."""
