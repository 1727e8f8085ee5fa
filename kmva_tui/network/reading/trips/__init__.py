"""Trip tables, and the zones that they name."""
