use std::fmt;
use std::sync::Arc;

use crate::ExactError;

/// How far a solver's value may be from a whole number, or a sum from its limit.
const TOLERANCE: f64 = 1e-5;

pub(crate) type Terms = Vec<(VariableId, f64)>;

/// A variable's position in its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(u32);

impl VariableId {
    /// The position, counted from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable from 0 to a finite limit. It displays as its name in files.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    kind: &'static str,
    id: VariableId,
    cost: f64,
    upper: f64,
    integer: bool,
}

impl Variable {
    /// Its coefficient in the objective.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// Its largest value: a whole number below 2³¹. Its least is 0.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// Whether its value must be whole.
    pub fn is_integer(&self) -> bool {
        self.integer
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.kind, self.id.0)
    }
}

/// How a constraint's sum relates to its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `sum <= limit`.
    AtMost,
    /// `sum = limit`.
    Equal,
}

/// A linear constraint. It displays as its name in files.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    kind: &'static str,
    position: usize,
    terms: Terms,
    relation: Relation,
    limit: f64,
    /// The variable that has to be as large as the other terms require.
    covers: Option<(VariableId, f64)>,
}

impl Constraint {
    /// The variables and their coefficients: at least one, each once, in ascending order.
    pub fn terms(&self) -> &[(VariableId, f64)] {
        &self.terms
    }

    /// How their sum relates to the limit.
    pub fn relation(&self) -> Relation {
        self.relation
    }

    /// The right-hand side.
    pub fn limit(&self) -> f64 {
        self.limit
    }

    fn excess(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(id, factor)| factor * values[id.index()]).sum::<f64>() - self.limit
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.kind, self.position)
    }
}

/// A mixed-integer linear program that is to be minimised: what a [`Solver`](crate::Solver) gets.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    variables: Vec<Variable>,
    /// Shared with the copies that differ in their costs.
    constraints: Arc<Vec<Constraint>>,
    pub(crate) known_bound: Option<f64>,
    /// The true cost that a cost of 1 stands for, for reports of progress.
    pub(crate) cost_unit: f64,
}

impl Program {
    /// The variables, in the order of their ids.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The constraints.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// A value that no solution beats, if one is known. A solver may stop when it reaches it.
    pub fn known_bound(&self) -> Option<f64> {
        self.known_bound
    }

    /// The objective's value for one value of each variable.
    pub fn objective(&self, values: &[f64]) -> f64 {
        self.variables.iter().zip(values).fold(0.0, |sum, (variable, value)| sum + variable.cost * value)
    }

    /// Checks a solution in linear time, and returns it with its integer variables rounded.
    ///
    /// # Errors
    /// A wrong length, the first value that its variable cannot have, or the first broken constraint.
    pub fn check(&self, values: &[f64]) -> Result<Vec<f64>, ExactError> {
        if values.len() != self.variables.len() {
            return Err(ExactError::WrongLength { found: values.len(), expected: self.variables.len() });
        }
        let round = |(variable, &value): (&Variable, &f64)| {
            let nearest = if variable.integer { value.round() } else { value }.clamp(0.0, variable.upper);
            let is_near = (nearest - value).abs() <= TOLERANCE;
            is_near
                .then_some(nearest)
                .ok_or_else(|| ExactError::BadValue { variable: variable.to_string(), value })
        };
        let values = self.variables.iter().zip(values).map(round).collect::<Result<Vec<_>, _>>()?;
        let is_broken = |constraint: &&Constraint| {
            let excess = constraint.excess(&values);
            let scale = constraint.terms.iter().fold(1.0, |most, term| term.1.abs().max(most));
            let miss = if constraint.relation == Relation::Equal { excess.abs() } else { excess };
            miss > (TOLERANCE * scale).min(0.25)
        };
        match self.constraints.iter().find(is_broken) {
            Some(constraint) => Err(ExactError::BrokenConstraint(constraint.to_string())),
            None => Ok(values),
        }
    }

    /// A copy with every cost changed.
    pub(crate) fn with_costs(&self, change: impl Fn(f64) -> f64) -> Self {
        let variables =
            self.variables.iter().map(|old| Variable { cost: change(old.cost), ..*old }).collect();
        Self { variables, constraints: Arc::clone(&self.constraints), ..*self }
    }

    pub(crate) fn new() -> Self {
        Self { variables: Vec::new(), constraints: Arc::default(), known_bound: None, cost_unit: 1.0 }
    }

    pub(crate) fn integer(&mut self, kind: &'static str, upper: f64, cost: f64) -> VariableId {
        let id = VariableId(self.variables.len() as u32);
        self.variables.push(Variable { kind, id, cost, upper: upper.min(i32::MAX.into()), integer: true });
        id
    }

    pub(crate) fn real(&mut self, kind: &'static str, upper: f64) -> VariableId {
        let id = self.integer(kind, upper, 0.0);
        self.variables[id.index()].integer = false;
        id
    }

    pub(crate) fn require(&mut self, kind: &'static str, mut terms: Terms, relation: Relation, limit: f64) {
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        terms.retain(|term| term.1 != 0.0);
        if terms.is_empty() {
            if limit == 0.0 || (limit > 0.0 && relation == Relation::AtMost) {
                return;
            }
            // Files and solvers want a term even in a constraint that cannot hold.
            terms.push((self.integer("zero", 0.0, 0.0), 1.0));
        }
        let position = self.constraints.len();
        Arc::make_mut(&mut self.constraints).push(Constraint {
            kind,
            position,
            terms,
            relation,
            limit,
            covers: None,
        });
    }

    /// Requires `terms <= free + factor * variable`.
    pub(crate) fn cover(&mut self, kind: &'static str, mut terms: Terms, free: f64, by: (VariableId, f64)) {
        if !terms.is_empty() {
            terms.push((by.0, -by.1));
            self.require(kind, terms, Relation::AtMost, free);
            if let Some(constraint) = Arc::make_mut(&mut self.constraints).last_mut() {
                constraint.covers = Some(by);
            }
        }
    }

    /// Raises each covering variable to the least value that its constraints allow, in their order.
    pub(crate) fn complete(&self, values: &mut [f64]) {
        for constraint in self.constraints.iter() {
            if let Some((id, factor)) = constraint.covers {
                let more = constraint.excess(values).max(0.0) / factor;
                values[id.index()] += if self.variables[id.index()].integer { more.ceil() } else { more };
            }
        }
    }
}

/// `plus - minus`.
pub(crate) fn difference(mut plus: Terms, minus: &[(VariableId, f64)]) -> Terms {
    plus.extend(minus.iter().map(|&(id, factor)| (id, -factor)));
    plus
}
