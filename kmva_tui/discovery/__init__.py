"""Finding, importing, scaffolding and checking plugins."""
