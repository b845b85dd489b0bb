//! An example of each flag, and the cases in which a flag holds without changing anything.

use super::runner::Line;

pub(super) struct Subcommand {
    /// A line that runs, to which the examples are added.
    pub(super) base: &'static str,
    flags: &'static [&'static [Example]],
}

impl Subcommand {
    pub(super) fn name(&self) -> &'static str {
        first_word(self.base)
    }

    /// The flags whose effects it can show. Beside a plan file, the input flags only rebuild that plan's instance.
    pub(super) fn examples_to_try(&self) -> impl Iterator<Item = &'static Example> + use<> {
        let reads_a_plan = ["verify", "audit", "availability", "fail", "gnpy"].contains(&self.name());
        let rebuilds = |example: &Example| example.is_input() || example.name() == KEEP[0].name();
        self.examples().filter(move |example| !(reads_a_plan && rebuilds(example)))
    }

    pub(super) fn examples(&self) -> impl Iterator<Item = &'static Example> + use<> {
        self.flags.iter().copied().flatten()
    }
}

/// A flag with a value. A flag whose values lead to different code has several.
pub(super) struct Example {
    pub(super) flag: &'static str,
    /// What else the line needs for the flag to show.
    pub(super) needs: &'static str,
    /// Whether it means nothing without that, and so must be refused.
    pub(super) is_dependent: bool,
    /// Another form, if this one would hide the effects of the flags beside it.
    as_neighbour: Option<&'static str>,
}

const fn flag(flag: &'static str) -> Example {
    Example { flag, needs: "", is_dependent: false, as_neighbour: None }
}

impl Example {
    const fn depends_on(self, needs: &'static str) -> Self {
        Self { needs, is_dependent: true, ..self }
    }

    const fn shows_with(self, needs: &'static str) -> Self {
        Self { needs, ..self }
    }

    const fn beside_others(self, flag: &'static str) -> Self {
        Self { as_neighbour: Some(flag), ..self }
    }

    pub(super) fn name(&self) -> &'static str {
        first_word(self.flag)
    }

    /// What it needs and the flag itself, while another flag is being tried.
    pub(super) fn as_neighbour(&self) -> (&'static str, &'static str) {
        self.as_neighbour.map_or((self.needs, self.flag), |flag| ("", flag))
    }

    /// Its own name, and those of the flags that it needs.
    pub(super) fn mentioned(&self) -> impl Iterator<Item = &'static str> {
        self.flag.split(' ').chain(self.needs.split(' ')).filter(|word| word.starts_with("--"))
    }

    pub(super) fn is_input(&self) -> bool {
        INPUT.iter().any(|example| example.flag == self.flag)
    }
}

fn first_word(text: &'static str) -> &'static str {
    text.split(' ').next().unwrap()
}

/// Where flags may change nothing. Each field lists alternatives, and an empty one stands for all.
pub(super) struct Exemption {
    commands: &'static [&'static str],
    flags: &'static [&'static str],
    beside: &'static [&'static str],
}

impl Exemption {
    pub(super) fn covers(&self, command: &Subcommand, example: &Example, rest: &Line) -> bool {
        let has = |parts: &[&str], text: &str| {
            parts.is_empty() || parts.iter().any(|part| format!("{text} ").contains(&format!("{part} ")))
        };
        has(self.commands, command.name())
            && has(self.flags, example.flag)
            && has(self.beside, &rest.to_string())
    }
}

const INPUT: &[Example] = &[
    flag("--wavelengths 5"),
    flag("--demands demands.csv"),
    flag("--risks ducts.csv"),
    flag("--wavelength-capacity 4").shows_with("--demands small.csv"),
    flag("--line-rate 50").shows_with("--demands gbps.csv"),
    flag("--traffic uniform"),
    flag("--connections 2").depends_on("--traffic random --connections 3"),
    flag("--traffic-seed 1").depends_on("--traffic random --connections 3"),
    flag("--traffic-gbps 300").depends_on("--traffic random --connections 3 --modes modes.csv"),
    flag("--node-failures"),
    flag("--bidirectional"),
    flag("--costs length"),
    flag("--layer IP").shows_with("--demands layers.n2p"),
    flag("--links two-way").shows_with("links.csv").beside_others("--links two-way"),
    flag("--decimal-mark comma").shows_with("--demands comma.csv").beside_others("--decimal-mark point"),
    flag("--channel-numbers 1")
        .shows_with("used.csv --demands demands.csv")
        .beside_others("--channel-numbers 1"),
    flag("--include-status planned").shows_with("planned.csv").beside_others("--include-status planned"),
    flag("--encoding windows-1251").shows_with("--risks cyrillic.csv"),
    flag("--column ignore=count").shows_with("--demands demands.csv"),
    flag("--risk-separator *").shows_with("signs.csv").beside_others("--risk-separator *"),
    flag("--strict").shows_with("--risks odd.csv").beside_others("--strict"),
    flag("--modes modes.csv"),
    flag("--grid 191.3,50"),
    flag("--guard-slots 1").beside_others("--guard-slots 1 --wavelengths 6"),
    flag("--reach 150").beside_others("--reach 900"),
    flag("--regenerators all"),
    flag("--regenerator-cost 5").shows_with("--regenerators all --reach 460"),
    flag("--max-hops 1").beside_others("--max-hops 9"),
    flag("--max-km 150").beside_others("--max-km 9000"),
    flag("--max-latency 0.7").beside_others("--max-latency 50"),
];

const LIMITS: &[Example] = &[flag("--time-limit 0").beside_others("--time-limit 600"), flag("--threads 1")];

const PLAN: &[Example] = &[
    flag("--output out.json"),
    flag("--csv out.csv"),
    flag("--report out.html"),
    flag("--xlsx out.xlsx"),
    flag("--cuts 3").depends_on("--report out.html"),
    flag("--repair-hours 5").depends_on("--xlsx out.xlsx"),
    flag("--protection dedicated"),
    flag("--protection none"),
    flag("--objective wavelengths"),
    flag("--mlps-weight 2").depends_on("--objective mlps"),
    flag("--grooming segregated").shows_with("groomed.json"),
    flag("--algorithm greedy"),
    flag("--algorithm three-stage"),
    flag("--algorithm jwa"),
    flag("--algorithm ilp3"),
    flag("--algorithm ilp4"),
    flag("--iterations 0").shows_with("busy.json").beside_others("--iterations 30"),
    flag("--seed 1").shows_with("busy.json").beside_others("--seed 1"),
    flag("--bound").shows_with("--algorithm greedy").beside_others("--bound"),
    flag("--best-effort").shows_with("bridge.json").beside_others("--best-effort"),
    flag("--keep other.json"),
    flag("--repair").depends_on("--keep clashing.csv").beside_others("--keep clashing.csv --repair"),
    flag("--move 1").depends_on("--keep winding.csv"),
    flag("--regenerator-sites 1"),
    flag("--solver highs").depends_on("--algorithm ilp4").beside_others("--algorithm ilp4 --solver microlp"),
    flag("--routes 1001").depends_on("--algorithm ilp4").beside_others("--algorithm ilp4 --routes 3"),
    flag("--export-model out.lp").depends_on("--algorithm ilp4 --output ! --iterations !"),
    flag("--solution model.sol").depends_on("--algorithm ilp4"),
];

const KEEP: &[Example] = &[flag("--keep foreign.csv")];
/// How the circuits of a table are held.
const HELD: &[Example] = &[flag("--protection dedicated").shows_with("net.json sharing.csv")];
const AUDIT: &[Example] = &[
    flag("--worst 1").shows_with("net.json clashing.csv"),
    flag("--json"),
    flag("--output out.json"),
    flag("--report out.html"),
    flag("--xlsx out.xlsx"),
    flag("--cuts 3").depends_on("--report out.html"),
    flag("--repair-hours 5").depends_on("--xlsx out.xlsx"),
];

const TIMES: &[Example] = &[flag("--cuts 3"), flag("--repair-hours 5")];
const PAIRS: &[Example] = &[
    flag("--pairs all").shows_with("--risks lone.csv"),
    flag("--worst 1"),
    flag("--time-limit 0").beside_others("--time-limit 600"),
    flag("--json"),
];
const AVAILABILITY: &[Example] =
    &[flag("--pairs none"), flag("--target 0.9999999"), flag("--report out.html"), flag("--xlsx out.xlsx")];
const FAIL: &[Example] = &[flag("--in-turn").depends_on("net.json plan.json link:DA link:AB")];

const GNPY: &[Example] = &[
    flag("--output out.json"),
    flag("--transceiver Other"),
    flag("--transceiver-mode fast=theirs"),
    flag("--failure link:Cove-Dun"),
    flag("--answer gnpy-answer.json").shows_with("--transceiver !"),
];

const STUDY_FILES: &[Example] =
    &[flag("--json").shows_with("--json !"), flag("--csv out.csv"), flag("--svg out.svg")];
const SIMULATE: &[Example] = &[
    flag("--load 9"),
    flag("--blocking 0.4"),
    flag("--gbps 100,200").depends_on("--modes modes.csv"),
    flag("--slots 1,2"),
    flag("--holding constant"),
    flag("--requests 3").beside_others("--requests 120"),
    flag("--protection dedicated"),
    flag("--protection none"),
    flag("--mcfp 0.2"),
    flag("--buffer 1"),
    flag("--grooming segregated").shows_with("groomed.json"),
    flag("--trace trace.csv"),
    flag("--algorithm first-fit"),
    flag("--algorithm layered").shows_with("--algorithm first-fit"),
    flag("--algorithm dpm"),
    flag("--algorithm mscl"),
    flag("--matrix lb").depends_on("--algorithm first-fit"),
    flag("--k1 1").depends_on("--algorithm first-fit"),
    flag("--k2 1").depends_on("--algorithm first-fit"),
    flag("--route-order length").depends_on("--algorithm first-fit"),
    flag("--moves 2").depends_on("--algorithm yardstick --moves 3"),
    flag("--schedule 1,2,1,0.5").depends_on("--algorithm anneal --schedule 2,2,1,0.5"),
    flag("--warm-up 1"),
    flag("--replications 2"),
    flag("--replication 1"),
    flag("--precision 0.01 --max-requests 300"),
    flag("--max-requests 150").depends_on("--precision 0.01 --max-requests 300"),
    flag("--confidence 0.8"),
    flag("--seed 1"),
];

const DESIGN: &[Example] = &[
    flag("--routers 9"),
    flag("--transceivers 3"),
    flag("--ports 12"),
    flag("--wavelengths 9"),
    flag("--protection dedicated"),
    flag("--output out"),
    flag("--report out.html"),
    flag("--lightpaths wanted.csv"),
    flag("--density 0.9").shows_with("--routers 40 --ports 14").beside_others("--density 0.9"),
    flag("--max-cross-connects 2").beside_others("--max-cross-connects 12"),
    flag("--seed 1"),
    flag("--algorithm jwa"),
    flag("--iterations 0").beside_others("--iterations 1"),
];

pub(super) const COMMANDS: &[Subcommand] = &[
    Subcommand {
        base: "plan net.json --output out-plan.json --iterations 20",
        flags: &[INPUT, LIMITS, PLAN],
    },
    Subcommand { base: "verify net.json plan.json", flags: &[INPUT, KEEP] },
    Subcommand { base: "audit net.json plan.json", flags: &[INPUT, HELD, AUDIT] },
    Subcommand {
        base: "availability net.json plan.json",
        flags: &[INPUT, KEEP, HELD, TIMES, PAIRS, AVAILABILITY],
    },
    Subcommand { base: "fail net.json plan.json", flags: &[INPUT, KEEP, HELD, TIMES, PAIRS, FAIL] },
    Subcommand { base: "diff plan.json other.json", flags: &[&[flag("--json")]] },
    Subcommand {
        base: "convert net.json",
        flags: &[INPUT, KEEP, &[flag("--output out.json"), flag("--to graphml")]],
    },
    Subcommand {
        base: "gnpy gnpy-topology.json gnpy-plan.json --demands gnpy-demands.csv --modes gnpy-modes.csv --bidirectional \
               --regenerators Aber --grid 191.3 --transceiver T",
        flags: &[INPUT, KEEP, GNPY],
    },
    Subcommand {
        base: "simulate net.json --wavelengths 3 --load 8 --requests 100 --json",
        flags: &[INPUT, LIMITS, STUDY_FILES, SIMULATE],
    },
    Subcommand { base: "merge study.json", flags: &[STUDY_FILES] },
    Subcommand {
        base: "design --routers 12 --transceivers 2 --ports 8 --output out-design",
        flags: &[LIMITS, DESIGN],
    },
];

/// Refusals that show that a flag was read, in a line with a value or a file that does not fit.
pub(super) const SHOW_THAT_IT_WAS_READ: &[&str] = &[
    "lacks HiGHS",
    "at most 1000",
    "strict reading",
    "too few ports",
    "model.sol",
    "gnpy-answer.json",
    "kept plan does not fit",
    // The circuits of a table are demands with a protection of their own.
    "cannot honour a demand's own `protection`",
    "which the simulator cannot honour",
    "no load was found",
    "over the wanted blocking",
    "does not suit the network",
    "`the choice of regenerator sites` failed",
];

pub(super) const HOLD_TRIVIALLY: &[Exemption] = &[
    // Its example reads a file of demands, which the trace replaces with a warning.
    Exemption { commands: &["simulate"], flags: &["--layer"], beside: &["--trace"] },
    // No result may depend on it.
    Exemption { commands: &[], flags: &["--threads"], beside: &[] },
    // A tiny search may be done before its limit, and end alike from every seed.
    Exemption {
        commands: &["plan"],
        flags: &["--time-limit", "--iterations", "--seed"],
        beside: &["--output out-plan.json"],
    },
    Exemption { commands: &["design"], flags: &["--iterations", "--density", "--algorithm"], beside: &[] },
    // Nothing is drawn.
    Exemption { commands: &[], flags: &["--seed"], beside: &["--trace", "--export-model"] },
    // The listed lightpaths keep within it.
    Exemption { commands: &["design"], flags: &["--transceivers"], beside: &["--lightpaths"] },
    // They change names and frequencies, which only `convert` writes here.
    Exemption { commands: &["plan", "simulate"], flags: &["--grid", "--encoding"], beside: &[] },
    // It warns that this format holds no demands.
    Exemption {
        commands: &["convert"],
        flags: &[
            "--demands",
            "--traffic",
            "--connections",
            "--traffic-seed",
            "--traffic-gbps",
            "--line-rate",
            "--layer",
            "--decimal-mark",
            "--column",
            "--keep",
            "--max-hops",
            "--max-km",
            "--max-latency",
        ],
        beside: &["--to"],
    },
    // The plan no longer fits, and has one worst pair at most. No dedicated backup waits for its turn.
    Exemption { commands: &["fail"], flags: &["--worst"], beside: &["--guard-slots"] },
    Exemption { commands: &["fail"], flags: &["--in-turn"], beside: &["--protection dedicated"] },
    // The plan has its proof already.
    Exemption { commands: &["plan"], flags: &["--bound"], beside: &["--protection", "ilp3"] },
    // There is no backup, or no connection to place.
    Exemption {
        commands: &["plan"],
        flags: &["--best-effort", "--grooming"],
        beside: &["--protection none", "--keep"],
    },
    // Other traffic stands in for the groomed demands, or the best plan is segregated anyway.
    Exemption { commands: &["plan"], flags: &["--grooming"], beside: &["--demands", "--traffic", "--seed"] },
    // The other flag replaces the file that they speak of.
    Exemption {
        commands: &[],
        flags: &["--line-rate", "--layer", "--decimal-mark"],
        beside: &["--demands demands.csv"],
    },
    Exemption { commands: &[], flags: &["--encoding", "--strict"], beside: &["--risks ducts.csv"] },
    // Their examples have no demands, and so no model.
    Exemption {
        commands: &["plan"],
        flags: &["--links", "--risk-separator", "--include-status"],
        beside: &["--export-model"],
    },
    // That model counts the closed wavelengths of a link, whichever they are.
    Exemption { commands: &["plan"], flags: &["--channel-numbers"], beside: &["--export-model"] },
    // Every working path is one link.
    Exemption { commands: &["plan"], flags: &["--max-hops"], beside: &["--protection none"] },
    // No working path needs a regenerator.
    Exemption { commands: &["plan"], flags: &["--regenerator-cost"], beside: &["--protection none"] },
    // Every node is a candidate anyway.
    Exemption { commands: &["plan"], flags: &["--regenerators"], beside: &["--regenerator-sites"] },
];
