"""Which way each link runs, and which modes may use it."""
