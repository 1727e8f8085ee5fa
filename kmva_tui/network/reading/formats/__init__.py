"""One module per format, each with `read(file) -> RawNetwork`."""
