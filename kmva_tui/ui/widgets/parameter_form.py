"""An algorithm's parameters as fields, generated from its model."""

from __future__ import annotations

import asyncio
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from textual.containers import VerticalGroup

from kmva_tui.ui.widgets.fields import Choice, Field, Line

if TYPE_CHECKING:
    from kmva_tui.discovery.parameters import Parameter


class ParameterForm(VerticalGroup):
    def __init__(self) -> None:
        super().__init__()
        self._fields: dict[str, tuple[Parameter, Field]] = {}

    @property
    def values(self) -> dict[str, str]:
        return {name: str(field.widget.value) for name, (_, field) in self._fields.items()}

    async def show(self, parameters: Sequence[Parameter], values: Mapping[str, Any]) -> None:
        from kmva_tui.discovery.parameters import as_text

        def field(parameter: Parameter) -> Field:
            text = as_text(values.get(parameter.name, parameter.default))
            choices = [""] * parameter.optional + [as_text(choice) for choice in parameter.choices]
            widget = Choice(choices, text) if parameter.choices else Line(text)
            return Field(parameter.name, widget, parameter.help or parameter.limits, classes="parameter")

        async with self.batch():
            await asyncio.shield(self.remove_children())  # a cancel must not reach their shutdown
            self._fields = {parameter.name: (parameter, field(parameter)) for parameter in parameters}
            await self.mount_all(field for _, field in self._fields.values())

    def show_faults(self, faults: Mapping[str, str]) -> None:
        for name, (parameter, field) in self._fields.items():
            field.set_class(name in faults, "-faulty")
            field.remark.show(f"✗ {faults[name]}" if name in faults else parameter.help or parameter.limits)
