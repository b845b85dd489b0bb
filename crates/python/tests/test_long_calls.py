import _thread
import multiprocessing
import signal
import threading
import time
from concurrent.futures import CancelledError, ThreadPoolExecutor

import pytest

import lightpath

ENDLESS = {
    "plan": lambda **more: lightpath.plan("nsfnet", iterations=10**15, **more),
    "simulate": lambda **more: lightpath.simulate("nsfnet", 300, requests=10**14, **more),
}


@pytest.fixture
def hears_ctrl_c():
    """A process that a shell starts in the background ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("hears_ctrl_c")
@pytest.mark.parametrize("name", ENDLESS)
def test_another_thread_runs_meanwhile_and_can_interrupt(name):
    has_begun = threading.Event()
    interrupter = threading.Thread(target=lambda: has_begun.wait() and _thread.interrupt_main(), daemon=True)
    interrupter.start()
    with pytest.raises(KeyboardInterrupt):
        ENDLESS[name](progress=lambda _: has_begun.set())


@pytest.mark.parametrize("name", ENDLESS)
def test_progress_comes_on_the_callers_thread_and_can_end_the_call(name):
    heard = []

    def listen(progress):
        heard.append((threading.current_thread(), 0 <= progress.fraction <= 1))
        raise TimeoutError

    with pytest.raises(TimeoutError):
        ENDLESS[name](progress=listen)
    assert heard == [(threading.current_thread(), True)]


def test_a_time_limit_gives_what_was_counted():
    assert not ENDLESS["simulate"](time_limit=0.1).is_complete


def greedy_cost(sample):
    return lightpath.plan(sample, algorithm="greedy").cost


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="there is no fork")
def test_a_forked_process_can_plan():
    expected = greedy_cost("nsfnet")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(greedy_cost, ["nsfnet"]).get(timeout=120) == expected


def test_an_exception_ends_the_tasks_of_a_thread_pool():
    class Impatient(ThreadPoolExecutor):
        first = None

        def submit(self, *arguments):
            if self.first is not None:
                raise KeyboardInterrupt
            self.first = super().submit(*arguments)
            while not self.first.running():
                time.sleep(0.01)
            return self.first

    with Impatient(1) as executor, pytest.raises(KeyboardInterrupt):
        ENDLESS["simulate"](executor=executor)
    assert isinstance(executor.first.exception(), CancelledError)
