use crate::study_key::StudyKey;
use crate::{Point, SimError};

/// The result of a [`Simulation`](crate::Simulation): a [`Point`] for each load.
///
/// It displays as a table. Two studies are equal if all but their times are.
#[derive(Clone, Debug, PartialEq)]
pub struct Study {
    pub(crate) setting: StudyKey,
    pub(crate) points: Vec<Point>,
    pub(crate) is_complete: bool,
    pub(crate) planned_replications: u32,
}

impl Study {
    /// The points, in the order of the loads that were asked for. A run that was stopped lacks those at
    /// which it had counted nothing.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Its name in charts: the simulation's label, or else the provisioner's name.
    pub fn label(&self) -> &str {
        &self.setting.label
    }

    /// False if a time limit or a cancellation cut it short.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The most planned replications that any point lacks: those that are yet to be run and merged.
    pub fn missing_replications(&self) -> usize {
        let fewest = self.points.iter().map(Point::replications).min().unwrap_or(0);
        (self.planned_replications as usize).saturating_sub(fewest)
    }

    /// Joins the replications of two studies, load by load. Replications that were run alone add up to
    /// exactly the study that runs them together. It takes time linear in their batches.
    ///
    /// # Errors
    /// If they differ in more than their loads, seeds and lengths, or hold the same replication.
    pub fn merge(&self, other: &Self) -> Result<Self, SimError> {
        let (ours, theirs) = (&self.setting, &other.setting);
        let parts = [
            ("network", ours.network == theirs.network),
            ("algorithm", ours.algorithm == theirs.algorithm),
            ("protection", ours.protection == theirs.protection),
            ("workload", ours.workload == theirs.workload),
            ("accounting", ours.accounting == theirs.accounting),
            ("buffer", ours.buffer == theirs.buffer),
            ("confidence", ours.confidence == theirs.confidence),
            ("warm-up", ours.warm_up == theirs.warm_up),
            ("label", ours.label == theirs.label),
        ];
        if let Some((part, _)) = parts.into_iter().find(|&(_, is_same)| !is_same) {
            return Err(SimError::DifferentSetting(part));
        }
        let mut merged = Self { is_complete: self.is_complete && other.is_complete, ..self.clone() };
        merged.planned_replications = self.planned_replications.max(other.planned_replications);
        other.points.iter().try_for_each(|point| merged.add(point.clone()))?;
        Ok(merged)
    }

    pub(crate) fn add(&mut self, point: Point) -> Result<(), SimError> {
        let load = point.load;
        let position = self.points.iter().position(|ours| ours.load == load).unwrap_or_else(|| {
            self.points.push(Point { tallies: Vec::new(), ..point });
            self.points.len() - 1
        });
        self.points[position].absorb(point);
        let mut pairs = self.points[position].tallies.windows(2);
        match pairs.find(|pair| (pair[0].seed, pair[0].index) == (pair[1].seed, pair[1].index)) {
            Some(pair) => {
                Err(SimError::RepeatedReplication { load, seed: pair[0].seed, index: pair[0].index })
            }
            None => Ok(()),
        }
    }
}
