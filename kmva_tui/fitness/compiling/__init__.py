"""Inner loops written once, as plain Python, and run either as they stand or as machine code."""
