"""XML for the formats built on it, read with expat so that faults have a line and nothing is fetched."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from kmva_tui.network.reading.inputs import InputFile, quoted


class XmlReader:
    """Subclasses hear of each element's start and end, by its tag without a namespace."""

    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.open: list[tuple[str, dict[str, str]]] = []
        """The elements around the parser's position, each with its XML attributes."""
        self._text: list[str] = []
        # XML allows nothing before its declaration, but people do.
        self._blank_lines = file.text.count("\n", 0, len(file.text) - len(file.text.lstrip()))
        self._parser = expat.ParserCreate()

    def parse(self) -> None:
        parser, text = self._parser, self.file.text
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        try:
            parser.Parse(text.lstrip(), True)
        except expat.ExpatError as error:
            at_end = error.lineno + self._blank_lines > text.rstrip().count("\n") and self.open
            cure = "The file seems cut short; copy it again." if at_end else "Correct it, or export it again."
            cause = f"the XML is broken ({expat.ErrorString(error.code)}). {cure}"
            raise self.file.error(cause, error.lineno + self._blank_lines) from None

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def start(self, tag: str, xml: dict[str, str]) -> None:
        """It isn't yet among the open elements."""

    def end(self, tag: str, xml: dict[str, str], text: str) -> None:
        """It is no longer among them."""

    def _start(self, tag: str, xml: dict[str, str]) -> None:
        self.start(tag := tag.rpartition(":")[2], xml)
        self.open.append((tag, xml))
        self._text.clear()

    def _end(self, _: str) -> None:
        text = "".join(self._text).strip()
        self._text.clear()
        self.end(*self.open.pop(), text)

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self.file.error(
            f"XML entities such as {quoted(name)} aren't expanded. Write their text out.", self.line
        )


class Item(NamedTuple):
    tag: str
    line: int
    values: dict[str, str]
    """Its XML attributes, and the text of the elements inside it by their `name` or else their tag."""


def items(file: InputFile, *tags: str) -> Iterator[Item]:
    """The elements with these tags, in order."""
    found: list[Item] = []
    inside: list[Item] = []

    class Reader(XmlReader):
        def start(self, tag: str, xml: dict[str, str]) -> None:
            if tag in tags:
                found.append(Item(tag, self.line, {name: value.strip() for name, value in xml.items()}))
                inside.append(found[-1])

        def end(self, tag: str, xml: dict[str, str], text: str) -> None:
            if tag in tags:
                inside.pop()
            elif text and inside:
                inside[-1].values.setdefault(xml.get("name", tag), text)

    Reader(file).parse()
    return iter(found)
