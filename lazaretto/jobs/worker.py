"""The process that does one job. It reads the job from standard input and prints one event a line, as JSON."""

import os
import sys
import time

import orjson

from .. import limits
from ..deadline import time_limit
from ..errors import InputError, validated
from .tasks import TASKS, Job, key_of


def _emit(**event: object) -> None:
    sys.stdout.buffer.write(orjson.dumps(event) + b"\n")
    sys.stdout.flush()


def main() -> None:
    reported = 0.0

    def progress(share: float) -> None:
        nonlocal reported
        if time.monotonic() - reported > 0.1:
            reported = time.monotonic()
            _emit(progress=share)

    try:
        with time_limit(limits.JOB_SECONDS):
            job = validated(Job, orjson.loads(sys.stdin.buffer.read()))
            task = TASKS[job.task]
            result = task.run(*task.plan(job.state), progress=progress)
        _emit(key=key_of(job.task, job.state), result=result.model_dump(mode="json"))
    except InputError as error:
        _emit(error=str(error))
    except BrokenPipeError:  # the server has gone
        os._exit(1)


if __name__ == "__main__":
    main()
