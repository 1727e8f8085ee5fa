"""From lines that are only drawn to links that meet."""
