"""From a file to a network: bytes and limits, a format, joining lines, direction and modes, then lengths."""
