"""What a student predicted and did in each step of a lesson, beside what the model gives."""

from typing import NamedTuple

from ..analysis.decisions.tasks import Attempt, attempt
from ..errors import InputError
from ..outcomes.course import shown_run
from ..solver.run import Run
from .lessons import length_of, reply_to, step_at
from .state import LessonStep, Reply, Workspace


def runs_of(step: LessonStep) -> tuple[Run, Run | None]:
    """The step's own, and the one before its change."""
    return shown_run(step.stage.scenario), shown_run(step.before) if step.before else None


class Taken(NamedTuple):
    step: LessonStep
    reply: Reply

    @property
    def truth(self) -> Run:
        return shown_run(self.step.stage.scenario)

    @property
    def attempt(self) -> Attempt | None:
        step, tried = self.step, self.reply.tried
        return attempt(tried, step.stage.scenario, step.task) if step.task and tried else None

    @property
    def is_skipped(self) -> bool:
        """Then its answer stays hidden, so that the student can still go back to it."""
        return bool(self.step.question) and not (self.reply.guess or self.reply.sketch)


def steps_taken(workspace: Workspace) -> list[Taken]:
    if not (length := length_of(workspace)):
        raise InputError("no lesson is open")
    return [Taken(step_at(workspace, number), reply_to(workspace, number)) for number in range(1, length + 1)]
