use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestError, TestRunner, contextualize_config};
use thiserror::Error;

/// How a strategy broke its contract, with the smallest case found that shows it.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{reason}\non this case: {case}")]
#[non_exhaustive]
pub struct Breach {
    /// The rule that was broken.
    pub reason: String,
    /// The case, as its `Debug` text.
    pub case: String,
}

/// A `proptest` configuration that draws the same `cases` on every run and writes no file.
///
/// The environment variables `PROPTEST_CASES` and `PROPTEST_RNG_SEED` choose another number and another seed.
pub fn config(cases: u32) -> Config {
    contextualize_config(Config {
        cases,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        max_shrink_iters: 20_000,
        ..Config::default()
    })
}

/// Runs `test` on the same `cases` values of `strategy` each time. The contract checks are built on it.
///
/// # Errors
/// The first failure or panic, after its case has shrunk.
pub fn check<S: Strategy>(
    cases: u32,
    strategy: &S,
    test: impl Fn(S::Value) -> TestCaseResult,
) -> Result<(), Breach> {
    TestRunner::new(config(cases)).run(strategy, test).map_err(|error| match error {
        TestError::Fail(reason, case) => Breach { reason: reason.to_string(), case: format!("{case:#?}") },
        TestError::Abort(reason) => Breach { reason: reason.to_string(), case: "none".to_owned() },
    })
}
