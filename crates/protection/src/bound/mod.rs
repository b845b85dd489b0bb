//! Lower bounds that need no solver.
//!
//! # The program
//!
//! Forget which wavelength a lightpath has, and let a demand's connections split over several routes in any
//! fractions. What is left is a linear program, and every plan is one of its solutions.
//!
//! | symbol | meaning |
//! |---|---|
//! | `e`, `c(e)` | a *resource*, and what one channel on it costs. A resource is a fibre, or a whole link where connections are bidirectional |
//! | `f` | a failure. Dedicated backups are always on, as if there were one failure that hit everything |
//! | `d`, `n(d)`, `r(d)` | a demand, its served connections, and the share of a wavelength that each takes |
//! | `k`, `x(k)` | a *column*, which is a working route with its backup, and the connections on it |
//! | `w(e)` | the working load: the sum of `r(d) x(k)` over the columns that work on `e` |
//! | `b(e, f)` | the backup load: that sum over the columns that `f` switches onto `e` |
//! | `y(e)` | the channels that are lit on `e` |
//!
//! ```text
//! minimise    Σ c(e) y(e)
//! subject to  y(e) ≥ w(e) + b(e, f)     for each resource e and failure f
//!             Σ x(k) = n(d)             over the columns of each demand d
//! ```
//!
//! # Why the bound holds
//!
//! Split each resource's cost into *prices* `p(e, f) ≥ 0` that add up to `c(e)` over the failures. The worst
//! failure's load is no less than any average over failures, so
//!
//! ```text
//! Σ c(e) y(e)  ≥  Σ c(e) w(e) + Σ p(e, f) b(e, f)  =  Σ r(d) x(k) price(k)  ≥  Σ r(d) n(d) least(d)
//! ```
//!
//! Here `price(k)` is the cost of the working route, plus `p(e, f)` for each resource `e` of the backup and each
//! failure `f` that switches it on, and `least(d)` is the price of the demand's cheapest column. This holds for
//! *any* prices, and the best prices give the program's optimum. So the bound rests on two things alone: that
//! the prices add up, which `table` sees to, and that `pricing` never overstates `least(d)`. All else only
//! looks for good prices, and may be stopped at any moment.
//!
//! For the fewest wavelengths, all `y(e)` are one number, and the prices of all resources together add up to 1.
//! For `mlps`, a resource also charges each working path a *penalty* between 0 and the objective's weight, and
//! gives one penalty back, since its first path is free.
//!
//! On a flexible grid a column also has its modes and cut points, and loads each resource with its width there. A
//! node's regenerators follow the rule of a resource's channels, so each node is one more resource; pools count as
//! unlimited. Among shared backups, a dedicated one adds to `w(e)`.
//!
//! | file | its job |
//! |---|---|
//! | `prove` | the entry points: which bound to take, and what it proves of a plan |
//! | `relaxation`, `column`, `rounding` | the program's data, and the way from its value to one that a plan can have |
//! | `cuts`, `pairs` | direct bounds that need no prices |
//! | `ascent`, `effort` | the loop that alternates between better prices and a proof, and when it ends |
//! | `solution`, `known`, `loads`, `prices` | a fractional solution on the known columns, and prices that follow its loads |
//! | `whole_channels` | cuts that tighten the program where traffic is groomed |
//! | `table` | the prices of one moment, as searches read them |
//! | `pricing`, `heuristic` | `least(d)` by branch and bound, and cheap columns without a proof |
//! | `backups`, `exposure`, `ways`, `paths` | the cheapest backup of a working route, what an `mcfp` spares it, and cheapest lightpaths |

mod ascent;
mod backups;
mod column;
mod cuts;
mod effort;
mod exposure;
mod heuristic;
mod known;
mod loads;
mod pairs;
mod paths;
mod prices;
mod pricing;
mod prove;
mod relaxation;
mod rounding;
mod solution;
mod table;
mod ways;
mod whole_channels;

pub(crate) use prove::quick_bound;
pub use prove::{add_lower_bound, lower_bound};
pub(crate) use relaxation::Served;
pub(crate) use rounding::meets;
