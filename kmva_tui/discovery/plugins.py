"""Finding plugins through entry points, without letting a broken one spoil the rest."""

import inspect
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from typing import Any

from pydantic import ValidationError

from kmva_tui.algorithms.contract import CONTRACT_VERSION, Algorithm, description
from kmva_tui.discovery.importing import harm_of, silenced
from kmva_tui.discovery.installing import install_command
from kmva_tui.discovery.parameters import Parameter, parameters_of
from kmva_tui.errors import InputError, did_you_mean, explain

GROUP = "kmva.algorithms"
DISTRIBUTION = "kmva-tui"


@dataclass
class Plugin:
    """One entry point. Its module is imported only when `algorithm` or `fault` is first asked for."""

    entry_point: EntryPoint
    probe: bool = False
    """Import it in a throwaway process first, in case that ends the process or never returns."""
    taken_by: str | None = None
    """The package that has the same name, and comes first."""

    @property
    def name(self) -> str:
        return self.entry_point.name

    @cached_property
    def package(self) -> str:
        return self.entry_point.dist.name if self.entry_point.dist else "unknown"

    @cached_property
    def version(self) -> str:
        return self.entry_point.dist.version if self.entry_point.dist else "unknown"

    @property
    def fault(self) -> str | None:
        """Why it can't be used."""
        return self._loaded if isinstance(self._loaded, str) else None

    @property
    def algorithm(self) -> type[Algorithm]:
        if isinstance(self._loaded, str):
            raise InputError(f"The algorithm {self.name} from {self.package} can't be used: {self._loaded}")
        return self._loaded

    @property
    def description(self) -> str:
        return "" if self.fault else description(self.algorithm)

    @cached_property
    def parameters(self) -> list[Parameter]:
        return [] if self.fault else parameters_of(self.algorithm)

    def configure(self, parameters: dict[str, Any]) -> Algorithm:
        fields = self.algorithm.model_fields
        for name in parameters.keys() - fields.keys():
            choices = f" It takes {', '.join(fields)}." if fields else " It takes none."
            raise InputError(f"{self.name} has no parameter {name!r}.{did_you_mean(name, fields)}{choices}")
        try:
            return self.algorithm(**self._parsed(parameters))
        except ValidationError as error:
            raise InputError(f"{self.name}: {explain(error)}") from None
        except (Exception, SystemExit) as error:
            raise InputError(
                f"{self.name}: checking its parameters raised {type(error).__name__}: {error}"
            ) from None

    def faults_in(self, parameters: dict[str, Any]) -> dict[str, str]:
        """By parameter. A rule about several is put down to the first that it mentions."""
        faults = {}
        try:
            self.algorithm(**self._parsed(parameters))
        except ValidationError as error:
            for finding in error.errors():
                cause = finding["msg"].removeprefix("Value error, ").removeprefix("Input ")
                blamed = finding["loc"] or sorted(
                    parameters, key=lambda name: cause.find(name) % (len(cause) + 1)
                )
                faults[str(blamed[0])] = cause
        return faults

    def _parsed(self, parameters: dict[str, Any]) -> dict[str, Any]:
        return {
            each.name: each.parse(parameters[each.name])
            for each in self.parameters
            if each.name in parameters
        }

    @cached_property
    def _loaded(self) -> type[Algorithm] | str:
        if self.taken_by:
            return f"{self.taken_by} already has an algorithm of this name."
        if self.probe and self.package != DISTRIBUTION and (harm := harm_of(self.entry_point)):
            return f"importing it {harm}."
        try:
            with silenced():
                loaded = self.entry_point.load()
                return _flaw(loaded) or loaded
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # SystemExit too
            return f"importing it raised {type(error).__name__}: {error}"


def discover(*, probe: bool = False) -> list[Plugin]:
    """By name. Where names repeat, the built-in one comes first and the others are at fault."""
    plugins = [Plugin(entry_point, probe) for entry_point in entry_points(group=GROUP)]
    plugins.sort(key=lambda plugin: (plugin.name, plugin.package != DISTRIBUTION, plugin.package))
    firsts: dict[str, Plugin] = {}
    for plugin in plugins:
        if (first := firsts.setdefault(plugin.name, plugin)) is not plugin:
            plugin.taken_by = first.package
    return plugins


def find_plugin(name: str, *, probe: bool = False) -> Plugin:
    plugins = {plugin.name: plugin for plugin in discover(probe=probe) if not plugin.taken_by}
    if name not in plugins:
        raise InputError(
            f"No algorithm {name!r} is installed.{did_you_mean(name, plugins)} There are: "
            f"{', '.join(plugins)}."
        )
    return plugins[name]


def _flaw(loaded: object) -> str | None:
    if not (isinstance(loaded, type) and issubclass(loaded, Algorithm)):
        return f"its entry point must name a subclass of kmva_tui.Algorithm, not {loaded!r}."
    if loaded.contract > CONTRACT_VERSION:
        return (
            f"it needs plugin contract {loaded.contract}, and this kmva has {CONTRACT_VERSION}: upgrade kmva."
        )
    if inspect.isabstract(loaded):
        return "it has no solve method."
    if required := [name for name, field in loaded.model_fields.items() if field.is_required()]:
        return f"its parameter {required[0]} has no default."
    if missing := [package for package in loaded.requires if find_spec(package) is None]:
        return f"it needs {' and '.join(missing)}. Install with: {install_command(*missing)}"
    parameters_of(loaded)  # raises unless the defaults are valid and can be stored
    return None
