//! The flags of `lightpath plan` for integer programs.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use lightpath::exact::{Formulation, Ilp};
use lightpath::front_end::{WithOptional, check_grooming};
use lightpath::grooming::Grooming;
use lightpath::{Algorithm, Instance, Meta, Pipeline, Plan, PlanError, PlanOptions};

use crate::args::warn_if_idle;
use crate::exit::{CommandError, Result};
use crate::output;
use crate::plan_error::command_error;
use crate::summary::{Summary, number};

const HEADING: &str = "Integer programs (--algorithm ilp...)";
/// Enough for the largest model's solution as XML.
const MAX_SOLUTION_BYTES: u64 = 1 << 30;
/// The flags that ask for a plan, or for a way to one. An export makes none.
const NEED_A_PLAN: [&str; 8] =
    ["output", "csv", "report", "xlsx", "bound", "solution", "solver", "regenerator_sites"];

#[derive(Debug, clap::Args)]
pub(crate) struct ExactArgs {
    /// The solver; `highs` needs a build with the feature `highs` [default: microlp]
    #[arg(long, help_heading = HEADING)]
    solver: Option<SolverName>,
    /// For ilp4, ilp5 and ilp-grooming: shortest routes to offer a demand beside its cheapest pair [default: 3]
    #[arg(long, value_name = "N", help_heading = HEADING)]
    routes: Option<usize>,
    /// Write the model to a .lp or .mps file for another solver, and stop
    #[arg(long, value_name = "FILE", conflicts_with_all = NEED_A_PLAN, help_heading = HEADING)]
    export_model: Option<PathBuf>,
    /// Make the plan from this solution of the exported model, written by CPLEX, Gurobi or HiGHS
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    solution: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SolverName {
    Microlp,
    Highs,
}

impl ExactArgs {
    pub(crate) fn destination(&self) -> Option<&Path> {
        self.export_model.as_deref()
    }

    /// Writes the model if that is asked for, and says whether it was.
    pub(crate) fn export(
        &self,
        algorithm: Algorithm,
        grooming: Grooming,
        instance: &Instance,
        options: &PlanOptions,
    ) -> Result<bool> {
        let (Some(ilp), Some(path)) = (self.ilp(algorithm)?, &self.export_model) else { return Ok(false) };
        let is =
            |extension: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
        if !is("lp") && !is("mps") && !output::is_stdout(path) {
            return Err(CommandError::usage(format!(
                "--export-model needs a .lp or .mps file, not {}",
                path.display()
            )));
        }
        check_grooming(&ilp, instance, grooming).map_err(command_error)?;
        let model = ilp.model(instance, options).map_err(command_error)?;
        let program = model.program();
        output::write(path, if is("mps") { program.to_mps() } else { program.to_lp() })?;
        let (variables, constraints) = (program.variables().len(), program.constraints().len());
        output::note(format!("{algorithm}: {variables} variables and {constraints} constraints"));
        output::note("solve it, and run this command again with --solution FILE in place of --export-model");
        Ok(true)
    }

    /// The pipeline of any algorithm, with these flags if it is an integer program.
    pub(crate) fn pipeline(&self, algorithm: Algorithm) -> Result<Pipeline> {
        let pipeline = Pipeline::new(algorithm);
        Ok(match (self.ilp(algorithm)?, &self.solution) {
            (None, _) => pipeline,
            (Some(ilp), None) => pipeline.with_planner(ilp),
            (Some(ilp), Some(path)) => {
                pipeline.with_solution(ilp, read(path).map_err(|error| in_file(path, &error))?)
            }
        })
    }

    /// Names the file of a solution that cannot be read.
    pub(crate) fn command_error(&self, error: PlanError) -> CommandError {
        match (&error, &self.solution) {
            (PlanError::Strategy { strategy, source }, Some(path)) if strategy == "solution" => {
                in_file(path, source)
            }
            _ => command_error(error),
        }
    }

    fn ilp(&self, algorithm: Algorithm) -> Result<Option<Ilp>> {
        let Algorithm::Exact(formulation) = algorithm else {
            let flags = [
                ("--solver", self.solver.is_some()),
                ("--routes", self.routes.is_some()),
                ("--export-model", self.export_model.is_some()),
                ("--solution", self.solution.is_some()),
            ];
            return match flags.into_iter().find(|&(_, is_given)| is_given) {
                Some((flag, _)) => Err(CommandError::usage(format!(
                    "{flag} needs an integer program as --algorithm, not {algorithm}"
                ))),
                None => Ok(None),
            };
        };
        let lists_routes =
            matches!(formulation, Formulation::Ilp4 | Formulation::Ilp5 | Formulation::Grooming);
        warn_if_idle(
            self.routes.is_some() && !lists_routes,
            "--routes",
            "unless --algorithm is ilp4, ilp5 or ilp-grooming",
        );
        // ILP3's solution has routes alone, and the solver then assigns the wavelengths.
        let is_solved = self.solution.is_some() && formulation != Formulation::Ilp3;
        warn_if_idle(self.solver.is_some() && is_solved, "--solver", "beside --solution");
        let ilp = Ilp::new(formulation).with_optional(self.routes, Ilp::with_routes);
        match self.solver {
            None | Some(SolverName::Microlp) => Ok(Some(ilp)),
            #[cfg(feature = "highs")]
            Some(SolverName::Highs) => Ok(Some(ilp.with_solver(lightpath::exact::Highs::new()))),
            #[cfg(not(feature = "highs"))]
            Some(SolverName::Highs) => Err(CommandError::usage(
                "this build lacks HiGHS; install it with `--features highs`, or use --export-model",
            )),
        }
    }
}

fn in_file(path: &Path, error: &dyn std::fmt::Display) -> CommandError {
    CommandError::usage(format!("{}: {error}", path.display()))
}

fn read(path: &Path) -> std::io::Result<String> {
    let mut text = String::new();
    if File::open(path)?.take(MAX_SOLUTION_BYTES + 1).read_to_string(&mut text)? as u64 > MAX_SOLUTION_BYTES {
        return Err(std::io::Error::other("the file is larger than a gigabyte"));
    }
    Ok(text)
}

/// Adds what a solver proved about its model.
pub(crate) fn describe(plan: &Plan, summary: &mut Summary) {
    let note = |key: &str| plan.summary().notes.get(key);
    if let (Some(Meta::Text(status)), Some(Meta::Text(solver))) = (note("status"), note("solver")) {
        let bound = match note("solver_bound") {
            Some(&Meta::Number(bound)) => format!(", bound {}", number(bound)),
            _ => String::new(),
        };
        summary.line("model", format!("{status}{bound} ({solver})"));
    }
}
