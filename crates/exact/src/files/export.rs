use std::fmt::{self, Formatter};

use crate::{Program, Relation, Variable};

/// Terms on one line, which keeps it within every reader's limit.
const TERMS_PER_LINE: usize = 5;

impl Program {
    /// The program in CPLEX's LP format, which Gurobi, HiGHS and SCIP read too.
    pub fn to_lp(&self) -> String {
        fmt::from_fn(|f| self.write_lp(f)).to_string()
    }

    /// The program in free MPS format.
    pub fn to_mps(&self) -> String {
        fmt::from_fn(|f| self.write_mps(f)).to_string()
    }

    fn write_lp(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let variables = self.variables();
        // Listing every variable here makes a reader number them as we do.
        write!(f, "Minimize\n objective:")?;
        write_sum(f, variables.iter().map(|variable| (variable, variable.cost())))?;
        writeln!(f, "\nSubject To")?;
        for constraint in self.constraints() {
            write!(f, " {constraint}:")?;
            write_sum(f, constraint.terms().iter().map(|&(id, factor)| (&variables[id.index()], factor)))?;
            let relation = if constraint.relation() == Relation::Equal { "=" } else { "<=" };
            writeln!(f, " {relation} {:?}", constraint.limit())?;
        }
        writeln!(f, "Bounds")?;
        variables.iter().try_for_each(|variable| writeln!(f, " 0 <= {variable} <= {}", variable.upper()))?;
        writeln!(f, "General")?;
        variables
            .iter()
            .filter(|variable| variable.is_integer())
            .try_for_each(|name| writeln!(f, " {name}"))?;
        writeln!(f, "End")
    }

    fn write_mps(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut columns = vec![Vec::new(); self.variables().len()];
        writeln!(f, "NAME lightpath\nROWS\n N objective")?;
        for constraint in self.constraints() {
            writeln!(
                f,
                " {} {constraint}",
                if constraint.relation() == Relation::Equal { "E" } else { "L" }
            )?;
            constraint
                .terms()
                .iter()
                .for_each(|&(id, factor)| columns[id.index()].push((constraint, factor)));
        }
        writeln!(f, "COLUMNS")?;
        let columns: Vec<_> = self.variables().iter().zip(columns).collect();
        for (number, run) in columns.chunk_by(|a, b| a.0.is_integer() == b.0.is_integer()).enumerate() {
            let marker = |f: &mut Formatter<'_>, word: &str| match run[0].0.is_integer() {
                true => writeln!(f, " {word}{number} 'MARKER' '{word}'"),
                false => Ok(()),
            };
            marker(f, "INTORG")?;
            for (variable, entries) in run {
                writeln!(f, " {variable} objective {:?}", variable.cost())?;
                entries.iter().try_for_each(|(row, factor)| writeln!(f, " {variable} {row} {factor:?}"))?;
            }
            marker(f, "INTEND")?;
        }
        writeln!(f, "RHS")?;
        let mut limited = self.constraints().iter().filter(|constraint| constraint.limit() != 0.0);
        limited.try_for_each(|constraint| writeln!(f, " RHS {constraint} {:?}", constraint.limit()))?;
        writeln!(f, "BOUNDS")?;
        self.variables()
            .iter()
            .try_for_each(|variable| writeln!(f, " UP BOUND {variable} {}", variable.upper()))?;
        writeln!(f, "ENDATA")
    }
}

fn write_sum<'a>(f: &mut Formatter<'_>, terms: impl Iterator<Item = (&'a Variable, f64)>) -> fmt::Result {
    terms.enumerate().try_for_each(|(position, (variable, factor))| {
        let gap = if position > 0 && position % TERMS_PER_LINE == 0 { "\n  " } else { " " };
        write!(f, "{gap}{} {:?} {variable}", if factor < 0.0 { '-' } else { '+' }, factor.abs())
    })
}
