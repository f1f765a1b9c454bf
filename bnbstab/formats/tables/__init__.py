"""Tables, from files and frames alike: a source becomes a `Table`, whose columns get their roles, and then a graph."""
