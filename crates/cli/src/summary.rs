//! A plan in a few lines, for a person.

use std::fmt::{self, Display};

use lightpath::{BlockReason, Figures, Instance, Objective, Plan, Stop};

use crate::summary_optics;

/// The blocked demands that are named for each reason.
const EXAMPLES: usize = 3;

/// Labelled lines.
#[derive(Debug, Default)]
pub(crate) struct Summary(String);

impl Summary {
    pub(crate) fn of_instance(instance: &Instance) -> Self {
        let mut summary = Self::default();
        let network = instance.network();
        let name = instance.name().map_or(String::new(), |name| format!("{name}: "));
        let counts =
            [(network.node_count(), "node"), (network.link_count(), "link"), (network.risks().len(), "risk")];
        let [nodes, links, risks] =
            counts.map(|(count, what)| format!("{count} {what}{}", if count == 1 { "" } else { "s" }));
        let node_failures = if network.has_node_failures() { ", node failures" } else { "" };
        summary.line("network", format!("{name}{nodes}, {links}, {risks}{node_failures}"));
        summary
    }

    pub(crate) fn new(instance: &Instance, plan: &Plan, figures: &Figures) -> Self {
        let (mut summary, network) = (Self::of_instance(instance), instance.network());
        summary.line(
            "protection",
            format!("{}{}", plan.protection(), if plan.is_best_effort() { ", best effort" } else { "" }),
        );
        summary.line(
            "served",
            format!("{} of {} connections", figures.served, figures.served + figures.blocked),
        );
        summary.add_blocked(instance, plan);
        if figures.exposed > 0 {
            summary.line(
                "exposed",
                format!("{} that some failure drops; see `unprotected` in the plan", figures.exposed),
            );
        }
        let Figures {
            wavelength_links,
            working_wavelength_links: working,
            spare_wavelength_links: spare,
            ..
        } = figures;
        summary.line("wavelength-links", format!("{wavelength_links} ({working} working, {spare} spare)"));
        let available = network.wavelengths().map_or(String::new(), |count| format!(" of {count}"));
        summary.line("wavelengths", format!("{}{available}", figures.wavelengths));
        if figures.cost != figures.wavelength_links as f64 {
            summary.line("cost", number(figures.cost));
        }
        for (label, text) in summary_optics::lines(instance, plan) {
            summary.line(label, text);
        }
        summary
    }

    pub(crate) fn line(&mut self, label: &str, value: impl Display) {
        self.0 += &format!("{label:<18}{value}\n");
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.0 += &other.0;
    }

    /// One line for each value, with the label on the first.
    pub(crate) fn lines(&mut self, label: &str, values: impl IntoIterator<Item: Display>) {
        for (position, value) in values.into_iter().enumerate() {
            self.line(if position == 0 { label } else { "" }, value);
        }
    }

    /// The objective's value where the figures do not show it, its distance from the bound or the proof
    /// that there is none, and whether the run was stopped.
    pub(crate) fn add_objective(&mut self, plan: &Plan, figures: &Figures, objective: Objective) {
        let value = figures.value(objective);
        if let Objective::Mlps { .. } = objective {
            self.line("mlps", format!("{} (primary sharing {})", number(value), figures.primary_sharing));
        }
        let scope = if figures.blocked > 0 { " for the served connections" } else { "" };
        let is_optimal = plan.summary().optimal;
        match plan.summary().lower_bound {
            Some(bound) if is_optimal => self.line("lower bound", format!("{}{scope}", number(bound))),
            Some(0.0) if value > 0.0 => {
                self.line("lower bound", "none; the run was stopped before it had one")
            }
            Some(bound) => {
                let gap = if value > 0.0 { 100.0 * (value - bound).max(0.0) / value } else { 0.0 };
                self.line("lower bound", format!("{} (gap {gap:.2}%){scope}", number(bound)));
            }
            None => {}
        }
        if is_optimal {
            let measure = match objective {
                Objective::Wavelengths => "number of wavelengths",
                Objective::Mlps { .. } => "mlps value",
                _ => "cost",
            };
            self.line("optimal", format!("the {measure} is proven optimal"));
        }
        match plan.summary().stopped() {
            Some(Stop::TimeLimit) => self.line("stopped", "by the time limit, before the planner was done"),
            Some(stop) => self.line("stopped", format!("{stop}, before the planner was done")),
            None => {}
        }
    }

    fn add_blocked(&mut self, instance: &Instance, plan: &Plan) {
        if plan.blocked().is_empty() {
            self.line("blocked", 0);
        }
        for &reason in BlockReason::ALL {
            let entries: Vec<_> = plan.blocked().iter().filter(|entry| entry.reason() == reason).collect();
            if entries.is_empty() {
                continue;
            }
            self.line(
                "blocked",
                format!("{} {reason}", entries.iter().map(|entry| u64::from(entry.count())).sum::<u64>()),
            );
            for entry in entries.iter().take(EXAMPLES) {
                self.line("", format!("  {}: {}", instance.demand_name(entry.demand()), entry.detail()));
            }
            if entries.len() > EXAMPLES {
                self.line("", format!("  and {} more demands", entries.len() - EXAMPLES));
            }
        }
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A number without the noise of its last digits.
pub(crate) fn number(value: f64) -> String {
    format!("{value:.9e}").parse().unwrap_or(value).to_string()
}
