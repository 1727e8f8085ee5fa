"""From an object file to a function that can be called."""

import ctypes
import mmap
import struct
from typing import Any, NamedTuple

ENTRY = "kmva_kernel"

_ELF_FOR_X86_64 = b"\x7fELF\x02\x01", b"\x3e\x00"
_SYMBOLS, _RELOCATIONS, _UNFILLED = 2, 4, 8  # types of section
_ABSOLUTE = 1  # the type of relocation that writes a whole address


class Linked(NamedTuple):
    address: int
    owner: object
    """The code lives only as long as this does."""


class _Section(NamedTuple):
    type: int
    offset: int
    size: int
    link: int
    info: int


def link(code: bytes) -> Linked:
    return _map_directly(code) or _link_with_llvm(code)


def target_machine() -> Any:
    """For any processor of this architecture, since hosts may share a home folder."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(opt=3, jit=True)


def _link_with_llvm(code: bytes) -> Linked:
    import llvmlite.binding as llvm

    linker = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    linker.add_object_file(llvm.ObjectFileRef.from_data(code))
    linker.finalize_object()
    return Linked(linker.get_function_address(ENTRY), linker)


def _map_directly(code: bytes) -> Linked | None:
    """Importing LLVM takes longer than a small proof. On x86-64 Linux, all that it would do is fill in some
    addresses, so that is done here. None if the file needs anything more."""
    if (code[:6], code[18:20]) != _ELF_FOR_X86_64:
        return None
    table, count = struct.unpack_from("<Q12xH", code, 40)
    sections = [_Section(*struct.unpack_from("<4xI16xQQII", code, table + 64 * at)) for at in range(count)]
    if any(each.type == _UNFILLED and each.size for each in sections):
        return None
    memory = mmap.mmap(-1, len(code), flags=mmap.MAP_PRIVATE)
    memory.write(code)
    start = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    names, addresses = zip(*_symbols(code, sections, start), strict=True)
    for section in (each for each in sections if each.type == _RELOCATIONS):
        for offset, kind, symbol, addend in struct.iter_unpack("<QIIq", _content(code, section)):
            if kind != _ABSOLUTE or not addresses[symbol]:
                return None
            struct.pack_into("<Q", memory, sections[section.info].offset + offset, addresses[symbol] + addend)
    if ctypes.CDLL(None).mprotect(ctypes.c_void_p(start), len(code), mmap.PROT_READ | mmap.PROT_EXEC):
        return None
    return Linked(addresses[names.index(ENTRY)], memory)


def _symbols(code: bytes, sections: list[_Section], start: int) -> list[tuple[str, int | None]]:
    """Each name with its address: in the file, or else in this process, as for memset."""
    table = next(each for each in sections if each.type == _SYMBOLS)
    texts, process, found = _content(code, sections[table.link]), ctypes.CDLL(None), []
    for text, section, value in struct.iter_unpack("<I2xHQ8x", _content(code, table)):
        name = texts[text : texts.index(0, text)].decode()
        if 0 < section < len(sections):
            found.append((name, start + sections[section].offset + value))
        else:
            function = getattr(process, name, 0)
            found.append((name, ctypes.cast(function, ctypes.c_void_p).value))
    return found


def _content(code: bytes, section: _Section) -> bytes:
    return code[section.offset : section.offset + section.size]
