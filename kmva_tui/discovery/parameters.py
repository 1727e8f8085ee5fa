"""An algorithm's parameters as text, which is how flags and forms give them."""

import json
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from kmva_tui.algorithms.contract import Algorithm

_LIMITS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    help: str
    choices: tuple[Any, ...]
    """Empty unless there are only a few values."""
    limits: str
    optional: bool
    structured: bool
    """A list or mapping, which is typed as JSON."""

    def parse(self, value: Any) -> Any:
        """Pydantic turns text into numbers and truth values itself; this does the rest."""
        if not isinstance(value, str):
            return value
        if self.optional and value.strip().lower() in ("", "none", "null"):
            return None
        if self.structured:
            with suppress(ValueError):
                return json.loads(value)
        return next((choice for choice in self.choices if as_text(choice) == value), value)


def as_text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)


def parameters_of(algorithm: type[Algorithm]) -> list[Parameter]:
    schema, defaults = algorithm.model_json_schema(by_alias=False), algorithm().model_dump(mode="json")
    parameters = []
    for name, field in schema.get("properties", {}).items():
        kinds = [
            schema["$defs"][kind["$ref"].rpartition("/")[2]] if "$ref" in kind else kind
            for kind in field.get("anyOf", [field])
        ]
        types = {kind.get("type") for kind in kinds}
        parameter = Parameter(
            name=name,
            default=defaults.get(name),
            help=" ".join(field.get("description", "").split()),
            choices=(True, False)
            if types == {"boolean"}
            else tuple(field.get("enum") or kinds[0].get("enum", ())),
            limits=", ".join(f"{sign} {kinds[0][key]:,}" for key, sign in _LIMITS.items() if key in kinds[0]),
            optional="null" in types,
            structured=bool(types & {"array", "object"}),
        )
        parameters.append(parameter)
    return parameters
