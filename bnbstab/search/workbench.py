"""What the visits of one task share."""

import itertools

from bnbstab._native import native
from bnbstab.proof.log import NoProofLog, ProofLog
from bnbstab.search.tasks import Outcome, Task

_IDS_A_TASK = 2**32  # a task's nodes are numbered from its own number times this, and so after their ancestors


class Workbench:
    def __init__(self, task: Task, stop: native.Stop) -> None:
        briefing = task.briefing.value
        self.task = task
        self.stop = stop
        self.settings = briefing.settings
        self.portfolio = briefing.portfolio
        self.graph = briefing.graphs[task.part] if task.graph is None else task.graph
        self.outcome = Outcome()
        self.proof = ProofLog(self.outcome.steps) if self.settings.certify else NoProofLog()
        self.ids = itertools.count(task.number * _IDS_A_TASK)
        # Spaced out, since a method may use the few seeds after its own.
        self.seeds = itertools.count(hash((self.settings.seed, task.number)) % 2**60, 4)
