"""How large an input may be. The whole USA road network is 1.3 GB, 24 million nodes and 58 million arcs."""

MAX_BYTES = 4 * 2**30
MAX_NODES = 200_000_000
MAX_ARCS = 500_000_000
MAX_COLUMNS = 2_000
ALWAYS_CELLS, CELLS_PER_BYTE = 5_000_000, 5

# Networks compress about 4 to 30 times, so a far higher ratio betrays a bomb long before MAX_BYTES.
MAX_RATIO = 200
ALWAYS_UNPACKED = 64 * 2**20


def unpacked_limit(packed_bytes: int) -> int:
    return min(MAX_BYTES, max(ALWAYS_UNPACKED, MAX_RATIO * packed_bytes))


def too_large(limit: int) -> str:
    return f"it unpacks to more than {limit // 2**20:,} MiB, the limit for a compressed file of its size."


def most_cells(file_bytes: int) -> int:
    """Of a table, with the empty ones. A file can imply far more of those than it holds."""
    return max(ALWAYS_CELLS, CELLS_PER_BYTE * file_bytes)
