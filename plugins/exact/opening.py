"""The first moves of a proof, where closing removes."""

from kmva_tui import Search


def settle_by_cut(search: Search) -> bool:
    """Nothing beats a cut, so if one is allowed and affordable, it is the answer."""
    # Any closure on the route makes an answer for a run that is stopped during the maximum flow.
    search.evaluate(next(([candidate] for candidate in search.route() if search.affords([candidate])), []))
    question = search.problem.question
    if (
        question.keep_connected
        or question.group is not None
        or (question.demand and question.max_detour is not None)
    ):
        return False
    uncut, defended = search.memory.setdefault("uncut", []), search.problem.defended
    if any(fewer <= defended for fewer in uncut):  # defending more makes no cut cheaper
        return False
    search.report(phase="looking for a cut")
    if (cut := search.cut()) is None:
        uncut.append(defended)
    else:
        search.evaluate(cut)
    return cut is not None
