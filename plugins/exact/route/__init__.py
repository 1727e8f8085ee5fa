"""The proof for one route."""
