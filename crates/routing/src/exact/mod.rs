//! The cheapest two routes that no failure cuts both of, by branch and bound.
//!
//! Without risks this is a flow of two units, which Suurballe's algorithm finds. With risks it is NP-hard,
//! but the flow still bounds it from below, since every true pair is such a flow. So if the flow's routes
//! have no *conflict*, a failure that cuts both, they are the answer. Most queries end there.
//!
//! # Branching
//!
//! Otherwise some risk holds fibre `a` of one route and fibre `b` of the other. No true pair does that, so
//! each true pair is in one of three *branches*:
//!
//! 1. Neither route takes `a`.
//! 2. Neither route takes `b`.
//! 3. One route takes both. Call it the first; then the second avoids the whole risk.
//!
//! The first two are flows again. The third is often impossible, or a long detour that its bound rules out.
//! Where it is not, the routes have become two *sides* with limits of their own, and the bound is the sum of
//! their shortest paths. If those two paths conflict, then the first side avoids that failure or the second
//! does, which makes two branches.
//!
//! A wide risk, such as a flooded region, has too many fibres to drop one by one. There a flow has a single
//! child: one of the two routes avoids the risk, and since their limits are alike, it may as well be the second.
//!
//! # Why it is right
//!
//! A branch's children hold all of its true pairs, and each child bars something that the parent's routes
//! took, so the tree is finite. A branch is closed only if it holds no pair, if its cheapest routes have no
//! conflict, or if its bound is no less than a known pair. When none is left, the best pair is the cheapest;
//! and if no pair was found, there is none.
//!
//! # Order
//!
//! Each branch also tries each of its two routes with the cheapest partner that avoids it, which finds good
//! pairs early. Until there is one, the search goes depth first and notes why each branch failed. Now and
//! then it starts afresh, and splits first on the failures that were behind the most dead ends. Once there is
//! a pair, it takes the branch with the least bound.
//!
//! A *tolerated* failure may cut both routes. That is how the same search finds the least exposed pair, and
//! the fewest risks to blame.
//!
//! | file | its job |
//! |---|---|
//! | `router` | the entry points, and the queries that need no branch |
//! | `exposure` | which failures to tolerate |
//! | `search` | bounding and splitting a branch |
//! | `branches`, `proof` | the tree of branches, and ruling out parts of it |
//! | `graph`, `limits`, `bits` | shortest paths and flows within a branch |

mod bits;
mod branches;
mod exposure;
mod graph;
mod limits;
mod proof;
mod router;
mod search;

pub use router::ExactRouter;
pub(crate) use search::SearchScratch;
