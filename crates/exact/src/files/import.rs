use std::collections::HashMap;

use crate::{ExactError, Program, Solution};

impl Program {
    /// Reads a solver's solution file, and checks it against this program.
    ///
    /// It takes CPLEX's XML (the first solution of several), HiGHS's raw and sparse files, and lines of a
    /// name and a value, as Gurobi writes them. A variable that is not listed is 0. A file cannot prove
    /// that its solution is the best, so the status is always feasible.
    ///
    /// # Errors
    /// A line that cannot be read, an unknown or repeated name, a file with no values, and those of
    /// [`check`](Self::check).
    pub fn parse_solution(&self, text: &str) -> Result<Solution, ExactError> {
        let text = text.trim_start_matches('\u{feff}');
        let names = self.variables().iter().map(ToString::to_string).zip(0..).collect();
        let mut reader = SolutionReader { names, values: vec![None; self.variables().len()] };
        if text.trim_start().starts_with('<') { reader.read_xml(text) } else { reader.read_lines(text) }?;
        if !reader.values.is_empty() && reader.values.iter().all(Option::is_none) {
            return Err(unreadable(1, "the file holds no values; the solver may have found no solution"));
        }
        let values: Vec<f64> = reader.values.iter().map(|value| value.unwrap_or(0.0)).collect();
        Ok(Solution::feasible(self.check(&values)?))
    }
}

fn unreadable(line: usize, problem: impl ToString) -> ExactError {
    ExactError::Unreadable { line, problem: problem.to_string() }
}

struct SolutionReader {
    names: HashMap<String, usize>,
    values: Vec<Option<f64>>,
}

impl SolutionReader {
    fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let unknown = || {
            format!("the model has no variable \"{name}\"; it needs the instance and options of the export")
        };
        let &position = self.names.get(name).ok_or_else(unknown)?;
        let value = value.parse().map_err(|_| format!("\"{value}\" is no number"))?;
        self.values[position].replace(value).map_or(Ok(()), |_| Err(format!("\"{name}\" is listed twice")))
    }

    fn read_xml(&mut self, text: &str) -> Result<(), ExactError> {
        // The parser recurses, and a solution nests only four deep.
        const DEEPEST: usize = 64;
        let mut depth = 0_usize;
        for tag in text.split('<').skip(1) {
            let is_closed = tag.split('>').next().is_some_and(|inside| inside.ends_with('/'));
            depth = match tag.chars().next() {
                Some('/') => depth.saturating_sub(1),
                Some('?') => depth,
                Some('!') => return Err(unreadable(1, "a CPLEX solution has no comments or declarations")),
                _ => depth + usize::from(!is_closed),
            };
            if depth > DEEPEST {
                return Err(unreadable(1, format!("the elements nest more than {DEEPEST} deep")));
            }
        }
        let document =
            roxmltree::Document::parse(text).map_err(|error| unreadable(error.pos().row as usize, error))?;
        let list = document.descendants().find(|node| node.has_tag_name("variables"));
        for node in
            list.iter().flat_map(roxmltree::Node::children).filter(|node| node.has_tag_name("variable"))
        {
            let [name, value] = ["name", "value"].map(|key| node.attribute(key).unwrap_or_default());
            let line = || document.text_pos_at(node.range().start).row as usize;
            self.set(name, value).map_err(|problem| unreadable(line(), problem))?;
        }
        Ok(())
    }

    fn read_lines(&mut self, text: &str) -> Result<(), ExactError> {
        // HiGHS opens with its status, and lists constraints and dual values after the variables.
        let mut in_header = text.starts_with("Model status");
        for (line, number) in text.lines().zip(1..) {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["#", "Columns", ..] => in_header = false,
                ["#", "Rows" | "Dual" | "Basis", ..] => break,
                _ if in_header || line.starts_with('#') => {}
                [] | ["=obj=", _] => {}
                [name, value] | [name, value, _] => {
                    self.set(name, value).map_err(|problem| unreadable(number, problem))?
                }
                _ => return Err(unreadable(number, "expected a variable's name and its value")),
            }
        }
        Ok(())
    }
}
