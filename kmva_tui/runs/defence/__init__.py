"""Which candidates to protect. docs/exact.md explains the method."""
