"""What the leaderboards say together: answers, mean ranks, leakage gaps and controls."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from imubench.evaluation.statistics import Paired, Ranking, corrected, rank_models
from imubench.report.boards import (
    BASELINE,
    Board,
    compare,
    main_boards,
    strictest_first,
    tied_with_first,
)
from imubench.report.runs import Entry, Row, Run

FEW_UNITS = 5


@dataclass(frozen=True)
class Answer:
    """Which model to use for a task, and how sure that is."""

    board: Board
    best: Run
    certainty: str
    quickest: Run | None
    with_context: Run | None
    warnings: list[str]


def answer(board: Board) -> Answer:
    """The best single-window model, and beside it the best that uses context."""
    rivals = board.single_window or board.runs
    best, *tied = tied_with_first(rivals)
    if len(rivals) == 1:
        certainty = "No comparable model was run."
    elif tied:
        names = ", ".join(run.model for run in tied[:4])
        more = f" and {len(tied) - 4} more" if len(tied) > 4 else ""
        certainty = f"On {board.units} it cannot be told from {names}{more}."
    else:
        kind = "single-window model" if board.single_window and board.with_context else "model"
        certainty = f"On {board.units} it is significantly better than every other {kind}."

    warnings = []
    if board.leaky:
        warnings.append("Only a leaky split was run. Expect less on new data.")
    if BASELINE in [run.model for run in (best, *tied)]:
        warnings.append("No model is shown to beat always guessing the commonest class.")
    if len(best.scores["units"]) < FEW_UNITS:
        warnings.append(f"With only {board.units}, the interval and the tests are rough.")

    timed = [run for run in (best, *tied) if run.model != BASELINE and run.cost["latency_ms"]]
    quickest = min(timed, key=lambda run: run.cost["latency_ms"], default=best)
    with_context = next((run for run in board.with_context if run is not best), None)
    return Answer(
        board,
        best,
        certainty,
        None if quickest is best else quickest,
        with_context if board.single_window else None,
        warnings,
    )


def rank_across_tasks(boards: Sequence[Board]) -> tuple[list[Board], Ranking | None]:
    """Rank single-window models on a large block of tasks on which all of them ran.

    Ranks compare only if every task ranks the same models. Starting from each task in turn, the
    task that keeps most models is added again and again; the block with most runs wins.
    """
    models_of = {
        board: {run.model for run in board.single_window}
        for board in main_boards(boards)
        if not board.leaky
    }
    blocks = []
    for first, shared in models_of.items():
        chosen = [first]
        while rest := [board for board in models_of if board not in chosen]:
            kept = [len(shared & models_of[board]) for board in rest]
            chosen = [*chosen, rest[int(np.argmax(kept))]]
            shared = shared & models_of[chosen[-1]]
            if len(shared - {BASELINE}) > 1:
                blocks.append((chosen, sorted(shared)))
    if not blocks:
        return [], None
    chosen, models = max(blocks, key=lambda block: len(block[0]) * len(block[1]))
    scores = [[board.by_model[model].macro_f1 for model in models] for board in chosen]
    return chosen, rank_models(models, np.array(scores))


def leakage_gaps(boards: Sequence[Board]) -> list[Row]:
    """Each run on a leaky split, beside the same model under the strictest protocol it has."""
    strict = sorted((b for b in boards if b.runs and not b.leaky), key=strictest_first)
    rows = []
    for leaky in (run for board in boards if board.leaky for run in board.runs):
        peers = (board.by_model.get(leaky.model) for board in strict if board.task == leaky.task)
        if honest := next(filter(None, peers), None):
            rows.append(
                {
                    "task": leaky.task,
                    "model": leaky.model,
                    "leaky_protocol": leaky.protocol,
                    "strict_protocol": honest.protocol,
                    "leaky_macro_f1": leaky.macro_f1,
                    "strict_macro_f1": honest.macro_f1,
                    "gap": leaky.macro_f1 - honest.macro_f1,
                }
            )
    return rows


def controls(boards: Sequence[Board], claims: Sequence[Entry]) -> dict[str, list[Row]]:
    """By question, a claim's model against its control on every leaderboard that has both."""
    questions = {
        question: (claim["model"], control)
        for claim in claims
        for question, control in claim.get("controls", {}).items()
    }
    results = {}
    for question, (model, control) in questions.items():
        pairs = [
            (board.by_model[model], board.by_model[control])
            for board in boards
            if {model, control} <= board.by_model.keys()
        ]
        if pairs:
            tests = corrected([compare(*pair) for pair in pairs])
            results[question] = [
                _control_row(*pair, test) for pair, test in zip(pairs, tests, strict=True)
            ]
    return results


def _control_row(run: Run, control: Run, test: Paired) -> Row:
    verdict = "helps" if test.first_is_better else "hurts" if test.significant else "cannot tell"
    return {
        "task": run.task,
        "protocol": run.protocol,
        "model": run.model,
        "control": control.model,
        "macro_f1": run.macro_f1,
        "control_macro_f1": control.macro_f1,
        "seeds": min(run.scores["seeds"], control.scores["seeds"]),
        "difference": test.difference,
        "effect_size": test.effect_size,
        "p_holm": test.p,
        "verdict": verdict,
    }


def conclusion(rows: Sequence[Row]) -> str:
    """One sentence on the rows of a control."""
    verdicts = [row["verdict"] for row in rows]
    phrases = {
        "helps": "is significantly better than",
        "hurts": "is significantly worse than",
        "cannot tell": "cannot be told from",
    }
    parts = [
        f"{phrase} {rows[0]['control']} on {verdicts.count(verdict)} of {len(rows)}"
        for verdict, phrase in phrases.items()
        if verdict in verdicts
    ]
    return f"{rows[0]['model']} {', and '.join(parts)} leaderboard{'s' * (len(rows) > 1)}."
