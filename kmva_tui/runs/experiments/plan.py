"""The TOML file that describes an experiment."""

import tomllib
from collections.abc import Iterator
from importlib.resources import files
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from kmva_tui.errors import InputError, did_you_mean, explain
from kmva_tui.paths import expanded
from kmva_tui.problem.request import EngineName

Printed = tuple[float | Literal["cut"], float | Literal["cut"]]
"""A published best and mean."""

_PLANS = files("kmva_tui.instances")
_MAX_REPETITIONS = 1_000_000


def _named(key: str) -> BeforeValidator:
    """Lets a bare string stand for a table with just this key."""
    return BeforeValidator(lambda entry: {key: entry} if isinstance(entry, str) else entry)


class NetworkEntry(BaseModel):
    """Any other key is a reading option or a part of the question, such as the ends."""

    model_config = ConfigDict(extra="allow")

    path: str
    label: str | None = None


class AlgorithmEntry(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str
    label: str | None = None
    parameters: dict[str, Any] = {}
    repetitions: int | None = Field(default=None, ge=1, le=_MAX_REPETITIONS)
    seed: int | None = Field(default=None, ge=0, le=2**62)
    time_limit: float | None = None
    printed: dict[str, list[Printed]] = {}
    """By network, one pair for each point of the parameter grid."""


class Plan(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str
    networks: list[Annotated[NetworkEntry, _named("path")]] = Field(min_length=1)
    questions: list[dict[str, Any]] = Field(min_length=1)
    algorithms: list[Annotated[AlgorithmEntry, _named("name")]] = Field(min_length=1)
    repetitions: int = Field(default=1, ge=1, le=_MAX_REPETITIONS)
    seed: int = Field(default=1, ge=0, le=2**62)
    """Of the first repetition; the others count up from it."""
    time_limit: float | None = None
    engine: EngineName = "auto"
    threads: int = Field(default=1, ge=1)
    """For each run. Runs side by side already fill the cores."""
    prove: bool = True
    """Also run `exact` once on each problem, to measure gaps against."""
    proof_time_limit: float = 120
    claimed_ranking: list[str] = []
    """Algorithms' labels, best first, for the report to confirm or deny."""


def bundled_plans() -> list[str]:
    return sorted(each.name.removesuffix(".plan.toml") for each in _PLANS.iterdir() if ".plan." in each.name)


def read_plan(location: str) -> tuple[Plan, Path]:
    """The plan, and the folder that its paths start from."""
    path = expanded(location)
    source = _PLANS / f"{location}.plan.toml" if location in bundled_plans() and not path.is_file() else path
    try:
        data = source.read_bytes()
        fields = tomllib.loads(
            data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
        return Plan.model_validate({"name": path.stem} | fields), path.absolute().parent
    except OSError as error:
        hint = (
            did_you_mean(location, bundled_plans()) or f" The bundled ones are {', '.join(bundled_plans())}."
        )
        raise InputError(f"Can't read the plan {location}: {error.strerror}.{hint}") from None
    except UnicodeError:
        raise InputError(f"{location} is not UTF-8, which TOML requires. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{location} is not valid TOML: {error}.") from None
    except ValidationError as error:
        raise InputError(
            f"{location}: {explain(error, [*Plan.model_fields, *AlgorithmEntry.model_fields])}"
        ) from None


def grid(settings: dict[str, Any], whole: tuple[str, ...] = ()) -> Iterator[dict[str, Any]]:
    """Every combination of the values in lists, the last key varying fastest. Keys in `whole` don't vary."""
    axes = [
        value if isinstance(value, list) and key not in whole else [value] for key, value in settings.items()
    ]
    for key, axis in zip(settings, axes, strict=True):
        if not axis:
            raise InputError(f"{key} is an empty list, which would leave no runs.")
    return (dict(zip(settings, values, strict=True)) for values in product(*axes))
