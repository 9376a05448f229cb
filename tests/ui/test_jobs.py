import threading

from core.errors import InputError
from tests.city import random_city
from ui.session.idle import IdleWorker
from ui.session.jobs import Jobs

ON = ("kappa",)


def test_a_job_runs_once_until_something_it_depends_on_changes():
    jobs, case, runs = Jobs(), random_city(0), []

    def start(case, inputs=None):
        jobs.keep_only(case)
        assert jobs.get("job", case, ON, inputs, runs.append).ended.wait(30)
        return len(runs)

    assert [start(case), start(case), start(case.with_settings(seed=9))] == [1, 1, 1]
    assert [start(case.with_settings(kappa=9)), start(random_city(1)), start(random_city(1), "more")] == [
        2,
        3,
        4,
    ]


def test_a_job_that_is_no_longer_wanted_stops():
    jobs, case, go_on = Jobs(), random_city(0), threading.Event()

    def work(progress):
        go_on.wait(30)
        progress(0.5, "half")
        return "finished"

    job = jobs.get("job", case, ON, None, work)
    jobs.keep_only(case.with_settings(kappa=9))
    go_on.set()
    assert job.ended.wait(30) and job.result is None and not job.error


def test_bad_input_becomes_the_jobs_message():
    def work(progress):
        raise InputError("Too few bikes.")

    job = Jobs().get("job", random_city(0), ON, None, work)
    assert job.ended.wait(30) and job.error == "Too few bikes."


def test_a_chore_gives_way_to_a_planner_and_is_finished_later():
    worker, tries, done = IdleWorker(quiet_seconds=0), [], threading.Event()

    def chore(progress):
        tries.append("started")
        if len(tries) == 1:
            worker.note_work()
        progress(0.5, "")
        tries.append("finished")
        done.set()

    worker.start(chore)
    worker.note_work()
    assert done.wait(30)
    assert tries == ["started", "started", "finished"]
