"""Plain immutable data: rings, weights, sets of integers and transition systems."""
