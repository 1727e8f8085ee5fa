"""The proof for a trip table, and for groups of links."""
