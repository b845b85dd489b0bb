"""Survivable routing and wavelength assignment for WDM mesh networks.

    import lightpath

    plan = lightpath.plan("nsfnet", protection="shared")
    print(plan.cost, plan.connections[0].working.nodes)

`read` takes a file, a sample or a NetworkX graph, and `plan` plans it. `fail` and `availability` examine a
plan, and `audit` the circuits in service. `simulate` and `LiveNetwork` are for traffic that comes and goes. `lightpath.records` has the types of
all tables, and `lightpath.gym` the Gymnasium environments.

Long calls release the interpreter's lock, and stop on Ctrl-C.
"""

from . import _core, records
from ._analysis import availability, double_failures, fail, target_misses
from ._circuits import Audit, audit
from ._instance import SAMPLES, Instance, Source, read
from ._live import LiveNetwork
from ._plan import Plan, diff, read_plan, verify
from ._planning import Sites, choose_sites, lower_bound, plan, write_model
from ._routing import disjoint_pair, shortest_routes
from ._simulation import BENCHMARKS, CarriedLoad, benchmark, load_at, simulate
from ._strategies import Admission, Fit, Occupancy, Policy, Provisioner
from ._study import Study, read_study, write_chart
from .errors import (
    BlockedError,
    InputError,
    InputWarning,
    InvalidPlanError,
    LightpathError,
    ReadError,
    StrategyError,
    UnknownNameError,
    UnsupportedError,
)
from .records import Demand, Mode, Progress, Protection, Risk, Route

__version__: str = _core.VERSION

__all__ = [
    "Admission",
    "Audit",
    "BENCHMARKS",
    "BlockedError",
    "CarriedLoad",
    "Demand",
    "Fit",
    "InputError",
    "InputWarning",
    "Instance",
    "InvalidPlanError",
    "LightpathError",
    "LiveNetwork",
    "Mode",
    "Occupancy",
    "Plan",
    "Policy",
    "Progress",
    "Protection",
    "Provisioner",
    "ReadError",
    "Risk",
    "Route",
    "SAMPLES",
    "Sites",
    "Source",
    "StrategyError",
    "Study",
    "UnknownNameError",
    "UnsupportedError",
    "audit",
    "availability",
    "benchmark",
    "choose_sites",
    "diff",
    "disjoint_pair",
    "double_failures",
    "fail",
    "load_at",
    "lower_bound",
    "plan",
    "read",
    "read_plan",
    "read_study",
    "records",
    "shortest_routes",
    "simulate",
    "target_misses",
    "verify",
    "write_chart",
    "write_model",
]

# Help and pickles then name the public path.
for _class in (Admission, Audit, CarriedLoad, Fit, Instance, LiveNetwork, Occupancy, Plan, Sites, Study):
    _class.__module__ = __name__
