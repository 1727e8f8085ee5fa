"""A defence in words and tables. Only an attack that is proven to be the worst is called a guarantee."""

from kmva_tui.problem.question import Question
from kmva_tui.problem.result import Defence, Result
from kmva_tui.report.grid import Grid
from kmva_tui.text import count
from kmva_tui.units import Unit, amount, amounts

SHOWN_IDS = 8


def headline(result: Result, question: Question, *, is_active: bool) -> str:
    undefended, answer, noun, unit = result.defences[0], result.defences[-1], question.noun, result.unit
    if not answer.defended:
        return _without_defence(answer, count(question.defend or 0, noun), unit, is_active=is_active)
    subject = f"this {noun}" if len(answer.defended) == 1 else f"these {len(answer.defended):,} {noun}s"
    if not answer.guaranteed:
        return (
            f"With {subject} protected, the worst increase found{' so far' * is_active} is "
            f"{_harm(answer, unit)}, against {_harm(undefended, unit)} without. That is no guarantee: "
            "a worse set may remain."
        )
    if undefended.increase is None or answer.increase is None:
        change = f"the worst case from a cut to an increase of {_harm(answer, unit)}"
    else:
        before, after = amounts(undefended.increase, answer.increase, unit)
        change = f"the worst increase from {'at least ' * (not undefended.guaranteed)}{before} to {after}"
    ending = "proven optimal" if answer.optimal else "guaranteed, but a better defence may exist"
    return f"Protecting {subject} lowers {change}, {ending}."


def caveats(result: Result, question: Question) -> list[str]:
    answer, found = result.defences[-1], []
    if not answer.optimal and answer.lower_bound:
        found.append(
            f"No defence of {question.defend} leaves less than {amount(answer.lower_bound, result.unit)}."
        )
    proven = sum(each.optimal for each in result.defences)
    if answer.optimal and proven <= answer.allowed:
        found.append("Not every smaller number is proven, so the table has gaps, and fewer might do as well.")
    if answer.optimal and 0 < len(answer.defended) < (question.defend or 0):
        found.append(f"Protecting more {question.noun}s, up to {question.defend:,}, would gain nothing.")
    return found


def naive_sentence(result: Result, question: Question) -> str:
    naive = result.naive_defence
    if naive is None or not naive.defended:
        return ""
    own = count(len(naive.defended), question.noun)
    leaves = "a cut" if naive.increase is None else f"an increase of {_at_least(naive, result.unit)}"
    return f"Protecting the worst set's own {own} instead would leave {leaves}."


def defences_grid(result: Result) -> Grid:
    """What each further one buys."""
    names = {
        each.id: f"{each.id} {each.name}" if each.arcs and each.name and not each.group else str(each.id)
        for each in result.closures
    }
    rows = [
        [
            f"{each.allowed:,}",
            "cut" if each.increase is None else amount(each.increase, result.unit),
            _gain(before, each, result.unit),
            "optimal" if each.optimal else "guaranteed" if each.guaranteed else "none",
            ", ".join(
                [*(names[one] for one in each.defended[:SHOWN_IDS]), *"…" * (len(each.defended) > SHOWN_IDS)]
            ),
        ]
        for before, each in zip([None, *result.defences], result.defences, strict=False)
    ]
    headings = ("Protected", "Worst increase", "Gain", "Proof", "Which")
    return Grid(headings, rows, headings[:3]).without_empty_columns()


def _without_defence(answer: Defence, allowed: str, unit: Unit | None, *, is_active: bool) -> str:
    if answer.optimal and answer.increase is None:
        return f"Every defence of {allowed} leaves a cut, proven."
    if answer.optimal:
        return f"No defence of {allowed} lowers the worst increase of {_harm(answer, unit)}, proven."
    worst = f"the worst {'' if answer.guaranteed else 'set found '}is {_harm(answer, unit)}"
    return f"No defence that helps was found{' yet' * is_active}. Without one, {worst}."


def _harm(defence: Defence, unit: Unit | None) -> str:
    return "a cut" if defence.increase is None else amount(defence.increase, unit)


def _at_least(defence: Defence, unit: Unit | None) -> str:
    return f"{'' if defence.guaranteed else 'at least '}{_harm(defence, unit)}"


def _gain(before: Defence | None, after: Defence, unit: Unit | None) -> str:
    if before is None or after.increase is None:
        return ""
    return "no cut" if before.increase is None else amount(max(before.increase - after.increase, 0), unit)
