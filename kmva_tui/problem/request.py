"""Everything that decides a run's result, as one value."""

import hashlib
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from kmva_tui.network.read_options import Reading
from kmva_tui.problem.question import Question

EngineName = Literal["auto", "igraph", "compiled"]


class NetworkFile(BaseModel):
    """Where a network came from. Its content is found by the digest, so the file may have gone."""

    model_config = ConfigDict(frozen=True)

    name: str
    location: str
    reading: Reading
    digest: str


class Method(BaseModel):
    """How to look for the answer."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    algorithm: str = "exact"
    parameters: dict[str, Any] = {}
    seed: int | None = None
    time_limit: float | None = None
    engine: EngineName = "auto"
    threads: int | None = None
    """The most that the run may use. It never changes the result."""


class Request(BaseModel):
    """Stored with the ends, every parameter and the seed filled in."""

    model_config = ConfigDict(frozen=True)

    network: NetworkFile
    demand_digest: str | None = None
    question: Question
    end_names: tuple[str, str] | None = None
    """The question holds the ids of its ends; these have their labels too."""
    method: Method

    @property
    def question_text(self) -> str:
        return self.question.describe(self.end_names)

    @property
    def question_key(self) -> str:
        """The same for requests whose answers can be ranked against each other."""
        asked = self.question.model_copy(
            update={"demand": self.demand_digest}
            | {name: tuple(sorted(getattr(self.question, name))) for name in ("protect", "nearest")}
        )
        text = self.network.digest + asked.model_dump_json(exclude_defaults=True)
        return hashlib.sha256(text.encode()).hexdigest()
