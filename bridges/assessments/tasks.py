"""The Celery tasks. A message only says which rows to look at."""

from celery import Task

from bridges import broker
from bridges.assessments import dispatch, learning, planner, worker
from bridges.celery import app


@app.task(name="spanlife.run", bind=True)
def run(task: Task, assessment_ids: list[int]) -> None:
    dispatch.send_runs(worker.work(assessment_ids), _queue_of(task))


@app.task(name="spanlife.refresh", bind=True)
def refresh(task: Task, bridge_ids: list[int], again: bool = False) -> None:
    """A chunk that is sent `again` may have brought a worker down, so all its runs go to the sandbox."""
    dispatch.send_runs(planner.refresh(bridge_ids, quick_runs=not again), _queue_of(task))


@app.task(name="spanlife.learn")
def learn(learning_id: int) -> None:
    learning.work(learning_id)


def _queue_of(task: Task) -> str:
    """What is left of an engineer's request stays ahead of stock-wide work."""
    queue = (task.request.delivery_info or {}).get("routing_key")
    return broker.INTERACTIVE if queue == broker.INTERACTIVE else broker.BULK
