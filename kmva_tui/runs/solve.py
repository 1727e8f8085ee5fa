"""The one function that takes a job to its result."""

import traceback
from collections.abc import Callable
from contextlib import suppress

from kmva_tui.algorithms.ledger import Ledger
from kmva_tui.algorithms.limits import Limits, StopSearch
from kmva_tui.algorithms.running import run_algorithm
from kmva_tui.algorithms.state import Observer
from kmva_tui.errors import AlgorithmError
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.history.records import Outcome, Status
from kmva_tui.pausing import clock
from kmva_tui.runs.conclude import conclude
from kmva_tui.runs.defence.ledger import DefenceLedger
from kmva_tui.runs.job import Job


def solve_job(
    job: Job,
    observer: Observer | None = None,
    *,
    on_concluding: Callable[[], None] = lambda: None,
    catch: bool = True,
) -> Outcome:
    """Run the algorithm in this process. If it raises, the outcome is a failure that keeps its best sets."""
    method = job.request.method
    started = clock() - job.problem.preparation_seconds
    evaluator = Evaluator(job.problem, method.engine)
    limits = Limits(evaluator.engine, started, method, observer)
    ledger = (Ledger if job.problem.question.defend is None else DefenceLedger)(
        evaluator, limits, observer.update if observer else None
    )
    error = trace = None
    try:
        with suppress(StopSearch):
            if isinstance(ledger, DefenceLedger):
                ledger.solve(job.algorithm, method.seed or 0)
            else:
                run_algorithm(job.algorithm, ledger, method.seed or 0)
    except BaseException as raised:
        if not catch:
            raise
        kind = "" if isinstance(raised, AlgorithmError) else f"{type(raised).__name__}: "
        error, trace = f"{method.algorithm} failed. {kind}{raised}", traceback.format_exc()
    on_concluding()
    state = ledger.close()
    result = conclude(evaluator, state.without_claims() if error else state, hurried=bool(limits.stopped_by))
    ending = {
        "seconds": limits.seconds,
        "stopped_by": "failure" if error else limits.stopped_by,
        "estimated_seconds_left": state.seconds_left if limits.stopped_by else None,
    }
    status = (
        Status.FAILED if error else Status.CANCELLED if limits.stopped_by == "cancel" else Status.FINISHED
    )
    return Outcome(status, result.model_copy(update=ending), error, trace)
