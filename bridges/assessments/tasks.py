"""The Celery tasks. A message only says which rows to look at."""

from celery import Task

from bridges import broker
from bridges.assessments import dispatch, learning, planner, worker
from bridges.batches import batches
from bridges.celery import app


@app.task(name="spanlife.run", bind=True)
def run(task: Task, assessment_ids: list[int]) -> None:
    queue = (task.request.delivery_info or {}).get("routing_key")
    dispatch.send_runs(worker.work(assessment_ids), queue if queue == broker.INTERACTIVE else broker.BULK)


@app.task(name="spanlife.refresh")
def refresh(bridge_ids: list[int]) -> None:
    queued = planner.refresh(bridge_ids)
    first = next(batches(queued, 4 * dispatch.CHUNK), [])
    dispatch.send_runs(worker.work(first) + queued[len(first) :], broker.BULK)


@app.task(name="spanlife.learn")
def learn(learning_id: int) -> None:
    learning.work(learning_id)
