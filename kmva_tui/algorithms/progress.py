"""How far a search is, and how long the rest may take."""

SETTLED_SECONDS = 2.0


class Progress:
    def __init__(self) -> None:
        self.share: float | None = None
        self._first: tuple[float, float] | None = None

    def note(self, share: float, now: float) -> None:
        self.share = min(max(share, 0.0), 1.0)
        if self._first is None or self.share < self._first[0]:
            self._first = self.share, now

    def restart_clock(self) -> None:
        self._first = None

    def seconds_left(self, now: float) -> float | None:
        """At the mean pace since the first report; None until that means something."""
        if self._first is None or self.share is None:
            return None
        gained, seconds = self.share - self._first[0], now - self._first[1]
        if seconds < SETTLED_SECONDS or gained < 1e-9 or self.share == 1:
            return None
        return round((1 - self.share) * seconds / gained, 1)
