"""Exact plane geometry: curves, regions, booleans, fillets and `Section`."""
