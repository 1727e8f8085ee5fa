"""How a file should be read, and how it was. Both are stored with every run."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from kmva_tui.units import Unit, unit_in

MOST_SNAP = 1000


class ReadOptions(BaseModel):
    """What the user said about the file. None leaves the choice to the reader."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    format: str | None = None
    weight: str | None = None
    """A column, `hops` or `geodesic`, perhaps divided by a column: `length/speed`."""
    directed: bool | None = None
    from_column: str | None = None
    to_column: str | None = None
    skip_invalid: bool = False
    encoding: str | None = None
    decimal: str | None = None
    """`point` or `comma`: settles numbers such as 1,234."""
    sheet: str | None = None
    layer: str | None = None
    mode: str | None = None
    snap: float | None = Field(default=None, ge=0, le=MOST_SNAP, allow_inf_nan=False)
    """Lines join across gaps of up to so many metres."""
    direction: str | None = None
    """The column that says which links are one-way, or `none`."""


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

    @property
    def unit(self) -> Unit | None:
        """Of the lengths, if the format or the column's title says."""
        return unit_in(self.details.get("length unit", self.weight))

    def __str__(self) -> str:
        details = self.details
        unit = f" in {details['length unit']}s" if "length unit" in details else ""
        source = f" by {details['direction from']}" if "direction from" in details else ""
        mode = "mode" in details and f"mode {details['mode'].partition(',')[0]}"
        facts = [f"lengths from {self.weight}{unit}", self.direction + source, mode, details.get("joins")]
        return ", ".join(fact for fact in facts if fact)
