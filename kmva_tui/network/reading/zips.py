"""Zip archives, which can lie about how much they hold."""

from collections.abc import Collection
from copy import copy
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from kmva_tui.network.reading import limits
from kmva_tui.network.reading.inputs import InputFile


def check_members(file: InputFile, archive: ZipFile, members: Collection[ZipInfo]) -> None:
    """Unpacks them in small blocks, only to count. Python can't do that with other methods than deflate."""
    limit, total = limits.unpacked_limit(len(file.data)), 0
    if sum(member.file_size for member in members) > limit:
        raise file.error(limits.too_large(limit))
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
        raise file.error("the zip is packed in a rare way. Unpack it first.")
    for member in map(copy, members):
        member.file_size = 2 * limit
        with archive.open(member) as stream:
            while block := stream.read(2**20):
                if (total := total + len(block)) > limit:
                    raise file.error(limits.too_large(limit))
