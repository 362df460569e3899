"""The Celery task. A message only says which programme to look at."""

from bridges.celery import app
from bridges.programmes import jobs


@app.task(name="spanlife.programme")
def make_programme(programme_id: int) -> None:
    jobs.work(programme_id)
