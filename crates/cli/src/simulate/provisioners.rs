//! The provisioners that a simulation compares.

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lightpath::Network;
use lightpath::front_end::WithOptional;
use lightpath::online::{LiveOptions, MatrixOptions, OnlineAlgorithm, Provisioning};
use lightpath::routing::RouteOrder;

use crate::args::{self, refuse_if, warn_if_idle};
use crate::exit::Result;

const PROVISIONER: &str = "Provisioner";
const YARDSTICK: &str = "yardstick";
const DEFAULT_MOVES: u64 = 3000;

#[derive(Debug, clap::Args)]
pub(super) struct ProvisionerArgs {
    /// The provisioners, separated by commas; all but `layered` and `yardstick` choose within a matrix of routes
    #[arg(long, default_value = "layered", value_delimiter = ',', help_heading = PROVISIONER)]
    #[arg(value_parser = algorithm())]
    algorithm: Vec<AlgorithmName>,
    /// The matrix: disjoint path pairs, or pairs among the k1 shortest routes [default: dpm]
    #[arg(long, help_heading = PROVISIONER)]
    matrix: Option<Matrix>,
    /// The working routes of each node pair [default: 20, or 60 for `--matrix lb`]
    #[arg(long, value_name = "N", help_heading = PROVISIONER)]
    k1: Option<usize>,
    /// The backups of each working route, for `--matrix dpm` [default: 10]
    #[arg(long, value_name = "N", help_heading = PROVISIONER)]
    k2: Option<usize>,
    /// What ranks the routes of the matrix; lengths break ties [default: cost]
    #[arg(long, value_name = "ORDER", help_heading = PROVISIONER)]
    #[arg(value_parser = args::choice(RouteOrder::ALL, RouteOrder::name))]
    route_order: Option<RouteOrder>,
    /// For `yardstick`: the moves of the search for each request that `layered` refuses [default: 3000]
    #[arg(long, value_name = "N", help_heading = PROVISIONER)]
    moves: Option<u64>,
    /// For `anneal`: repeats, first and final temperature, cooling factor [default: 100,6,1,0.9]
    #[arg(long, value_name = "N,T0,TF,A", value_parser = schedule, help_heading = PROVISIONER)]
    schedule: Option<(u32, f64, f64, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Matrix {
    Dpm,
    Lb,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum AlgorithmName {
    Online(OnlineAlgorithm),
    /// `layered`, with all connections replanned for a request that it refuses.
    Yardstick,
}

/// One line of the chart.
pub(super) struct Variant {
    pub(super) provisioning: Provisioning,
    /// The moves of the search for each refused request.
    pub(super) replanning: Option<u64>,
}

impl ProvisionerArgs {
    pub(super) fn variants(
        &self,
        network: &Network,
        options: LiveOptions,
        has_backups: bool,
    ) -> Result<Vec<Variant>> {
        self.check(has_backups)?;
        let layered = Provisioning::new(network, options, self.shape(), has_backups)?;
        let variant = |&name: &AlgorithmName| {
            let (mut provisioning, mut replanning) = (layered.clone(), None);
            match (name, self.schedule) {
                (AlgorithmName::Yardstick, _) => {
                    let moves = self.moves.unwrap_or(DEFAULT_MOVES);
                    (provisioning.label, replanning) = (format!("{YARDSTICK}, {moves} moves"), Some(moves));
                }
                (AlgorithmName::Online(OnlineAlgorithm::Anneal), Some((repeats, start, end, factor))) => {
                    provisioning = provisioning.with_annealing(repeats, start, end, factor)?;
                }
                (AlgorithmName::Online(algorithm), _) => {
                    provisioning = provisioning.with_algorithm(algorithm)
                }
            }
            Ok(Variant { provisioning, replanning })
        };
        self.algorithm.iter().map(variant).collect()
    }

    fn check(&self, has_backups: bool) -> Result<()> {
        let chosen = &self.algorithm;
        let anneals = chosen.contains(&AlgorithmName::Online(OnlineAlgorithm::Anneal));
        let replans = chosen.contains(&AlgorithmName::Yardstick);
        let repeats = (1..chosen.len()).any(|position| chosen[..position].contains(&chosen[position]));
        refuse_if(self.schedule.is_some() && !anneals, "--schedule needs --algorithm anneal")?;
        refuse_if(self.moves.is_some() && !replans, "--moves needs --algorithm yardstick")?;
        refuse_if(repeats, "--algorithm names one algorithm twice")?;
        refuse_if(self.k2.is_some() && self.matrix == Some(Matrix::Lb), "--k2 needs --matrix dpm")?;
        warn_if_idle(self.k2.is_some() && !has_backups, "--k2", "beside --protection none");
        let uses_no_matrix = |&algorithm| {
            matches!(algorithm, AlgorithmName::Yardstick | AlgorithmName::Online(OnlineAlgorithm::Layered))
        };
        let shapes_matrix =
            self.k1.or(self.k2).is_some() || self.matrix.is_some() || self.route_order.is_some();
        let is_idle = shapes_matrix && chosen.iter().all(uses_no_matrix);
        warn_if_idle(
            is_idle,
            "--matrix, --k1, --k2 and --route-order",
            "since this --algorithm uses no matrix",
        );
        Ok(())
    }

    fn shape(&self) -> MatrixOptions {
        MatrixOptions::new()
            .with_linear(self.matrix == Some(Matrix::Lb))
            .with_optional(self.k1, MatrixOptions::with_k1)
            .with_optional(self.k2, MatrixOptions::with_k2)
            .with_optional(self.route_order, MatrixOptions::with_route_order)
    }
}

fn algorithm() -> impl TypedValueParser<Value = AlgorithmName> {
    let names = OnlineAlgorithm::ALL.iter().map(|algorithm| algorithm.name()).chain([YARDSTICK]);
    PossibleValuesParser::new(names)
        .map(|name| name.parse().map_or(AlgorithmName::Yardstick, AlgorithmName::Online))
}

fn schedule(text: &str) -> Result<(u32, f64, f64, f64), &'static str> {
    let parse = || match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [n, start, end, factor] => {
            Some((n.parse().ok()?, start.parse().ok()?, end.parse().ok()?, factor.parse().ok()?))
        }
        _ => None,
    };
    parse().ok_or("expected four numbers, such as 100,6,1,0.9")
}
