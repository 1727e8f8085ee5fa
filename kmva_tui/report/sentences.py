"""Results in words."""

from datetime import datetime

from kmva_tui.history.records import Run, Status
from kmva_tui.problem.question import Question
from kmva_tui.problem.result import Leg, Ranking, Result
from kmva_tui.problem.tolerance import reaches
from kmva_tui.report import defence
from kmva_tui.text import count, duration, number, one_line, percent, rough_duration
from kmva_tui.units import amount, amounts, is_time

ROUTE_END_STEPS = 20
MOST_TIMES_THE_BEST = 10
SHOWN_PLACES = 3


def effect_sentence(result: Result, question: Question, closed: int) -> str:
    """What closing so many things does, without the full stop."""
    verb = "Closing" if question.delay is None else "Delaying"
    subject = f"{verb} this {question.noun}" if closed == 1 else f"{verb} these {closed} {question.noun}s"
    total = f"the trips' total {'time' if is_time(result.unit) else 'distance'}"
    route, before = total if question.demand else "the route", amount(result.baseline, result.unit)
    if result.distance is None or result.increase is None:
        return f"{subject} cuts " + (
            "some trips off" if question.demand else f"the route, which was {before}"
        )
    if not result.increase:
        return f"{subject} leaves {route} at {before}"
    if (cap := question.max_detour) and not question.demand and (result.trips_cut or result.trips_capped):
        counted = amount(cap, result.unit)
        if result.trips_cut:
            return f"{subject} cuts the route, which was {before}, and that counts as {counted} longer"
        return f"{subject} lengthens the route from {before} by at least the maximum detour, {counted}"
    share = f" (+{percent(result.increase / result.baseline)})" if result.baseline else ""
    before, after = amounts(result.baseline, result.distance, result.unit)
    return f"{subject} takes {route} from {before} to {after}{share}"


def headline(run: Run) -> str:
    result, question = run.result, run.request.question
    if result is None:
        waiting = {Status.QUEUED: "Queued: it starts as soon as a core is free.", Status.RUNNING: "Starting."}
        return waiting.get(run.status, "The run ended before it found anything.")
    if question.defend and result.defences and (result.defended or result.sets):
        return defence.headline(result, question, is_active=run.status.is_active)
    if run.status is Status.FAILED and not result.sets:
        return "The run failed before it found anything."
    if not result.sets:
        what = "the trips" if question.demand else "the route"
        kept = " without cutting" if question.keep_connected else ""
        if result.optimal:
            return f"No set has any effect: nothing that may close lengthens {what}{kept}, proven."
        return f"No set with any effect on {what} was found{' yet' if run.status.is_active else ''}."
    sentence = effect_sentence(result, question, len(result.sets[0]))
    if result.optimal:
        return f"{sentence}{'. Nothing beats a cut' if result.disconnected else ', proven optimal'}."
    if run.status.is_active:
        return f"{sentence}, the best so far."
    return f"{sentence}, the best found but not proven optimal."


def cut_off_sentences(result: Result, question: Question) -> list[str]:
    """Who is left without a route, where the headline doesn't say."""
    cap, trips = question.max_detour, result.trips_cut
    if not trips or not question.demand:
        return []
    counted = "" if cap is None else f", and count{'s' * (trips == 1)} as {amount(cap, result.unit)} longer"
    places = [
        f"{trips_text(each.trips)} {each.direction} {'node ' * each.place.isdecimal()}{each.place}"
        for each in result.cut_off
    ]
    where = ", ".join(places[:SHOWN_PLACES]) + ", and more elsewhere" * (len(places) > SHOWN_PLACES)
    return [f"{trips_text(trips)} {'trip is' if trips == 1 else 'trips are'} cut off{counted}: {where}."]


def scale_hint(run: Run) -> str:
    """For choosing a maximum detour."""
    reading, result = run.request.network.reading, run.result
    unit = f"{reading.unit}s".replace("foots", "feet") if reading.unit else f"the unit of {reading.weight}"
    longest = round(max((each.baseline for each in result.losses), default=0), 1) if result else 0
    return f"Give it in {unit}." + f" The trips that are hit take up to {number(longest)} now." * bool(
        longest
    )


def trips_text(trips: float) -> str:
    return number(round(trips) if trips >= 100 else trips)


def caveats(run: Run) -> list[str]:
    """Whatever limits the answer."""
    result = run.result
    if result is None:
        return []
    found = [*cut_off_sentences(result, run.request.question), *result.notices]
    if result.stopped_by == "time_limit":
        rest = "tied sets" + " and smaller defences" * bool(result.defended)
        found.append("The time limit ended the search" + (f" for {rest}." if result.optimal else "."))
    if result.stopped_by and not result.optimal and (left := result.estimated_seconds_left) is not None:
        found.append(
            f"It was about {percent(result.progress or 0)} done, with some {rough_duration(left)} to go."
        )
    if not result.optimal and (bound := telling_bound(result.upper_bound, result.increase)) is not None:
        against = "against this defence " * bool(result.defended)
        found.append(f"No set {against}increases the distance by more than {amount(bound, result.unit)}.")
    if result.defences and not run.status.is_active:
        found += defence.caveats(result, run.request.question)
    k, noun = run.request.question.k or 0, run.request.question.noun
    if result.optimal and not result.disconnected and result.sets and max(map(len, result.sets)) < k:
        found.append(f"Closing more {noun}s, up to {k}, would add nothing.")
    if result.sets and not result.verified and not run.status.is_active:
        found.append("The run ended before its sets were checked, and they may hold idle closures.")
    return found


def terms(run: Run) -> str:
    """For a reader who has never used kmva."""
    question, noun = run.request.question, run.request.question.noun
    meanings = [
        f"k is how many {noun}s may close." * bool(question.k),
        "Kept connected: closures that cut a route don't count." * question.keep_connected,
        "Max detour: the most that a trip can lose, even if it is cut off." * bool(question.max_detour),
        f"Alone: the increase if only that {noun} closes.",
        "Contribution: how much of the increase goes if only that one reopens.",
    ]
    return " ".join(filter(None, meanings))


def context(run: Run) -> str:
    return f"{file_text(run)} · {run.request.question_text}"


def file_text(run: Run) -> str:
    return f"{run.request.network.name} ({run.request.network.reading})"


def effort(run: Run) -> str:
    method, result = run.request.method, run.result
    parts = ["Not stored" if run.id is None else f"Run {run.id}", run.name, run.status, method.algorithm]
    if result:
        parts += [duration(result.seconds), count(result.evaluations, "evaluation")]
    parts.append(f"seed {method.seed}")
    return " · ".join(filter(None, parts))


def increase_text(result: Result | None) -> str:
    if result is None:
        return ""
    return "cut" if result.increase is None else amount(result.increase, result.unit)


def found_text(run: Run) -> str:
    """For a table. A run that ended early with nothing to show didn't find an increase of 0."""
    has_answer = run.result and (run.result.sets or run.status is Status.FINISHED)
    return increase_text(run.result) if has_answer else ""


def telling_bound(bound: float | None, best: float | None) -> float | None:
    """None if it is so far above the best that it says nothing about it."""
    return None if bound is not None and best and bound > MOST_TIMES_THE_BEST * best else bound


def time_left_text(result: Result) -> str:
    left = result.estimated_seconds_left
    return "" if left is None else f"about {rough_duration(left)} left"


def gap_text(fitness: float, best: float) -> str:
    """How far short of the best, as a share of it."""
    if reaches(fitness, best):
        return "0%"
    return "missed the cut" if best == float("inf") else percent(1 - fitness / best)


def local_time(moment: datetime | None) -> str:
    return "" if moment is None else f"{moment.astimezone():%Y-%m-%d %H:%M}"


def ranking_sentence(ranking: Ranking, question: Question) -> str:
    total = count(len(ranking.links) + len(ranking.cuts) + ranking.harmless, question.noun)
    baseline = amount(ranking.baseline, ranking.unit)
    return (
        f"Of {total} closed one at a time, {len(ranking.cuts):,} cut a route, {len(ranking.links):,} "
        f"add to the baseline of {baseline} and {ranking.harmless:,} change nothing."
    )


def route_facts(result: Result, *, whole: bool = False) -> list[tuple[str, str]]:
    """By streets where they have names, and otherwise by nodes."""

    def text(nodes: list[str], legs: list[Leg]) -> str:
        steps = [f"{leg.street} ({amount(leg.length, result.unit)})" for leg in legs] or nodes
        if not whole and (hidden := len(steps) - 2 * ROUTE_END_STEPS) > 1:
            steps = [*steps[:ROUTE_END_STEPS], f"… {hidden} more …", *steps[-ROUTE_END_STEPS:]]
        return " → ".join(steps) or "none"

    if not result.route_before:
        return []
    return [
        ("Route before", text(result.route_before, result.streets_before)),
        ("Route after", text(result.route_after, result.streets_after)),
    ]


def as_text(run: Run) -> str:
    """The answer as a few lines to paste."""
    lines = []
    if result := run.result:
        labels = {each.id: each.label for each in result.closures}
        lines += [f"Protect {each}: {labels[each]}" for each in result.defended]
        labels |= {each: stretch.words for tie in result.ties[:1] for stretch in tie for each in stretch.ids}
        lines += [f"{'Closed ' * bool(lines)}{each}: {labels[each]}" for each in (result.sets or [[]])[0]]
    return "\n".join(map(one_line, [headline(run), *lines, context(run)]))


def particulars(run: Run) -> list[tuple[str, str]]:
    """What the headline, the tables and the two lines under them leave out."""
    method = run.request.method
    rows = [
        ("File", run.request.network.location),
        ("Parameters", ", ".join(f"{name}={value}" for name, value in method.parameters.items())),
        ("Seed", str(method.seed)),
        ("Engine", f"{run.result.engine}, {count(run.result.searches, 'search')}" if run.result else ""),
        ("Time limit", duration(method.time_limit) if method.time_limit else ""),
        ("Started", local_time(run.started_at)),
        ("Versions", ", ".join(f"{name} {version}" for name, version in run.versions.items())),
        ("Traceback", (run.traceback or "").rstrip()),
        ("Output", run.output.rstrip()),
    ]
    return [(heading, text) for heading, text in rows if text]
