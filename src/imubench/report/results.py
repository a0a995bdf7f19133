"""Everything that one build found, gathered once for all the outputs."""

from collections.abc import Sequence

from imubench.report import findings
from imubench.report.boards import Board, headline_board, main_boards
from imubench.report.papers import paper_rows
from imubench.report.runs import Entry, load_groups


class Results:
    def __init__(
        self, entries: Sequence[Entry], left_out: Sequence[Entry], claims: Sequence[Entry]
    ) -> None:
        groups = load_groups(entries)
        self.left_out = [dict(entry) for entry in left_out] + [
            {"task": group.task, "protocol": group.protocol, "model": model, "reason": reason}
            for group in groups
            for model, reason in group.strays.items()
        ]
        self.boards = [Board(group) for group in groups]
        self.runs = [run for board in self.boards for run in board.runs]
        self.rows = [row for board in self.boards for row in board.rows]
        self.headline = headline_board(self.boards)
        self.answers = [findings.answer(board) for board in main_boards(self.boards)]
        self.papers = paper_rows(claims, self.boards, self.left_out)
        self.ranked_on, self.ranking = findings.rank_across_tasks(self.boards)
        self.leakage = findings.leakage_gaps(self.boards)
        self.controls = findings.controls(self.boards, claims)
