"""Steps a second on `deeprmsa-nsfnet`, and the time that Ctrl-C takes.

First fit is chosen from the mask in Python. Each figure is the best of three whole episodes, with their resets.
"""

import _thread
import signal
import threading
import time
from collections.abc import Callable
from functools import partial

import lightpath
from lightpath.gym import Env, VectorEnv

REQUESTS = 10_000
SETTING = lightpath.benchmark("deeprmsa-nsfnet", requests=REQUESTS)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def report(label: str, steps: int, work: Callable[[], object]) -> None:
    print(f"{label:<34}{steps / min(seconds(work) for _ in range(3)):>12,.0f} a second")


def play(env: Env | VectorEnv) -> None:
    _, info = env.reset(seed=0)
    for _ in range(REQUESTS):
        _, _, _, _, info = env.step(info["action_mask"].argmax(axis=-1))


def first_fit(admission: lightpath.Admission) -> tuple[int, int] | None:
    place = int(admission.mask.argmax())
    return divmod(place, admission.mask.shape[1]) if admission.mask.flat[place] else None


def time_to_stop(work: Callable[[], object]) -> float:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1.0, _thread.interrupt_main).start()
    start = time.perf_counter()
    try:
        work()
    except KeyboardInterrupt:
        return time.perf_counter() - start - 1.0
    raise SystemExit("the call ended before it was interrupted")


def main() -> None:
    alone = lightpath.benchmark("deeprmsa-nsfnet", requests=10 * REQUESTS, replications=1)
    in_python = lightpath.benchmark(
        "deeprmsa-nsfnet", requests=REQUESTS, replications=1, algorithm=first_fit, warm_up=0
    )
    report("simulate, one thread", 10 * REQUESTS, lambda: lightpath.simulate(**alone))
    report(
        "simulate, provisioner in Python",
        REQUESTS,
        lambda: lightpath.simulate(**in_python),
    )
    report("one environment", REQUESTS, partial(play, Env(**SETTING)))
    for count, threads in [(64, 1), (64, 0)]:
        label = f"{count} environments, {'one thread' if threads else 'all cores'}"
        report(label, count * REQUESTS, partial(play, VectorEnv(count, threads=threads, **SETTING)))
    few_demands = lightpath.read(lightpath.read("nsfnet"), traffic="random", connections=25, wavelengths=16)
    stops = {
        "plan": lambda: lightpath.plan("iberia", iterations=10**12),
        "simulate": lambda: lightpath.simulate("nsfnet", 400, requests=10**12),
        "integer program": lambda: lightpath.plan(few_demands, algorithm="ilp4", time_limit=30),
    }
    for label, work in stops.items():
        print(f"Ctrl-C in {label:<24}{time_to_stop(work):>12.2f} s")


if __name__ == "__main__":
    main()
