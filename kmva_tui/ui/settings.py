"""A run as the form holds it, before anything is checked."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from kmva_tui.network.read_options import ReadOptions
from kmva_tui.problem.question import Question
from kmva_tui.problem.request import Method, Request

FIRST_NETWORK, FIRST_K = "town", 3


@dataclass(frozen=True)
class RunSettings:
    location: str
    options: ReadOptions
    question: Question
    method: Method = field(default_factory=Method)
    based_on: Request | None = None
    """A stored run's request. Its network and trips serve for as long as the settings name the same."""

    @classmethod
    def starting_with(
        cls, location: str | None = None, options: ReadOptions | None = None, question: Question | None = None
    ) -> "RunSettings":
        settings = cls(location or FIRST_NETWORK, options or ReadOptions(), question or Question())
        return (
            settings
            if settings.question.budget is not None
            else settings.asking(k=settings.question.k or FIRST_K)
        )

    @classmethod
    def of(cls, request: Request) -> "RunSettings":
        file = request.network
        return cls(
            file.location or file.name, file.reading.options, request.question, request.method, request
        )

    def asking(self, **changes: object) -> "RunSettings":
        return replace(self, question=self.question.model_copy(update=changes))

    def protecting(self, ids: Iterable[int | str]) -> "RunSettings":
        """Ids as a result has them."""
        question = self.question

        def item(each: int | str) -> str:
            if question.close == "nodes":
                return f"node:{each}"
            return f"{question.group}={each}" if isinstance(each, str) and "=" not in each else str(each)

        return self.asking(protect=(*question.protect, *map(item, ids)))

    @property
    def stored(self) -> Request | None:
        """The request whose stored network these settings still mean."""
        if self.based_on is None:
            return None
        original = RunSettings.of(self.based_on)
        return (
            self.based_on if (self.location, self.options) == (original.location, original.options) else None
        )
