"""The Celery tasks. A message only says which rows to look at."""

from celery import Task

from bridges import broker
from bridges.assessments import dispatch, learning, planner, table_statistics, worker
from bridges.assessments.pace import Pace
from bridges.celery import app

pace = Pace()


@app.task(name="spanlife.run", bind=True)
def run(task: Task, assessment_ids: list[int]) -> None:
    dispatch.send_runs(worker.work(assessment_ids), _queue_of(task))


@app.task(name="spanlife.refresh", bind=True)
def refresh(task: Task, bridge_ids: list[int], again: bool = False) -> None:
    """A chunk that is sent `again` may have brought a worker down, so its runs are queued, where tries are counted."""
    table_statistics.catch_up()
    (now, rest), queue = pace.split(bridge_ids), _queue_of(task)
    dispatch.send_refreshes(rest, queue, again, whole=True)
    with pace.timing(len(now)):
        queued = planner.refresh(now, quick_runs=not again)
    can_wait = planner.for_the_record(queued, now) if queue == broker.BULK else set()
    dispatch.send_runs([pk for pk in queued if pk not in can_wait], queue)
    dispatch.send_runs(sorted(can_wait), broker.BULK, task="spanlife.run_later")


@app.task(name="spanlife.run_later")
def run_later(assessment_ids: list[int]) -> None:
    """Go to the back of the queue once more, behind whatever the stock's chunks have left over."""
    dispatch.send_runs(assessment_ids, broker.BULK)


@app.task(name="spanlife.learn")
def learn(learning_id: int) -> None:
    learning.work(learning_id)


def _queue_of(task: Task) -> str:
    """What is left of an engineer's request stays ahead of stock-wide work."""
    queue = (task.request.delivery_info or {}).get("routing_key")
    return broker.INTERACTIVE if queue == broker.INTERACTIVE else broker.BULK
