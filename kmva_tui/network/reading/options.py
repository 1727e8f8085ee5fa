"""How a file should be read, and how it was. Both are stored with every run."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class ReadOptions(BaseModel):
    """What the user said about the file. None leaves the choice to the reader."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    format: str | None = None
    weight: str | None = None
    """A column, `hops` or `geodesic`."""
    directed: bool | None = None
    from_column: str | None = None
    to_column: str | None = None
    skip_invalid: bool = False
    encoding: str | None = None
    decimal: str | None = None
    """`point` or `comma`: settles numbers such as 1,234."""
    sheet: str | None = None


class Reading(BaseModel):
    """What the reader was told, and what it did."""

    model_config = ConfigDict(frozen=True)

    options: ReadOptions = ReadOptions()
    format: str
    weight: str
    direction: Literal["directed", "undirected", "mixed"] = "directed"
    details: dict[str, str] = {}
    """Further facts for `kmva info`, such as the columns and the encoding."""
    notices: tuple[str, ...] = ()
    """What the user must hear on every run, such as skipped rows."""

    def __str__(self) -> str:
        unit = " in metres" if self.details.get("length unit") == "metre" else ""
        return f"lengths from {self.weight}{unit}, {self.direction}"
