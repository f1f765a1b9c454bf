"""The engine: nodes, trees, the scheduler and the driver. It knows no method by name."""
