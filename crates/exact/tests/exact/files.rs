//! Exported models and solution files.

use std::fs;
use std::process::Command;

use lightpath_exact::{ExactError, Formulation, Ilp, Model, Solver, Status};
use lightpath_model::{Budget, Demand, Objective, Protection};
use lightpath_protection::PlanOptions;

use crate::cases::six_nodes;
use crate::{options, solver};

fn small_model() -> Model {
    let all = six_nodes(48, 2);
    let instance = all.with_demands(all.demands()[4..7].iter().cloned()).unwrap();
    Ilp::new(Formulation::Ilp5).model(&instance, &PlanOptions::default()).unwrap()
}

#[test]
fn reads_the_solutions_of_cplex_gurobi_and_highs() {
    let model = small_model();
    let program = model.program();
    let values =
        program.check(solver().solve(program, None, &Budget::new()).unwrap().values().unwrap()).unwrap();
    let lines = |line: fn(String, f64, usize) -> String, zeros: bool| -> String {
        let listed = program
            .variables()
            .iter()
            .zip(&values)
            .enumerate()
            .filter(|(_, (_, value))| zeros || **value > 0.0);
        listed.map(|(index, (variable, &value))| line(variable.to_string(), value, index)).collect()
    };
    let cplex = format!(
        "<?xml version = \"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n<CPLEXSolution version=\"1.2\">\n \
         <header objectiveValue=\"1\"/>\n <linearConstraints><constraint name=\"demand2\" slack=\"0\"/></linearConstraints>\n \
         <variables>\n{}</variables>\n</CPLEXSolution>\n",
        lines(
            |name, value, index| format!(
                "<variable name=\"{name}\" index=\"{index}\" value=\"{}\"/>\n",
                value - 1e-9
            ),
            true
        )
    );
    let gurobi = format!(
        "\u{feff}# Objective value = 1\r\n{}",
        lines(|name, value, _| format!("{name} {value:e}\r\n"), true)
    );
    let highs = format!(
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 1\n# Columns -9\n{}# Rows 1\ndemand2 1\n",
        lines(|name, value, index| format!("{name} {value} {index}\n"), false)
    );
    for text in [cplex, gurobi, highs] {
        let outcome = model.outcome(program.parse_solution(&text).unwrap()).unwrap();
        assert_eq!(outcome.plan.summary().cost, program.objective(&values));
        assert_eq!((outcome.status, outcome.plan.summary().optimal), (Status::Feasible, false));
    }
}

#[test]
fn refuses_files_that_are_no_solution() {
    let model = small_model();
    let deep = "<a>".repeat(100_000);
    for (text, message) in [
        ("", "no values"),
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", "no values"),
        ("working0 1\nother7 1\n", "line 2 of the solution: the model has no variable \"other7\""),
        ("working0 one\n", "\"one\" is no number"),
        ("working0 1\nworking0 0\n", "listed twice"),
        ("working0 0.5\n", "working0 cannot be 0.5"),
        ("working0 1\n", "breaks constraint"),
        ("<CPLEXSolution>\n<variables>", "line"),
        (&deep, "nest"),
    ] {
        let error: ExactError = model.program().parse_solution(text).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
#[ignore = "needs Python with highspy"]
fn highs_finds_the_same_optimum_in_an_exported_model() {
    const SCRIPT: &str = "import sys, highspy
solver = highspy.Highs()
solver.setOptionValue('output_flag', False)
assert solver.readModel(sys.argv[1]) == highspy.HighsStatus.kOk
solver.run()
assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
solver.writeSolution(sys.argv[2], int(sys.argv[3]))
print(solver.getObjectiveValue())";
    let (whole, groomed) = (six_nodes(48, 8), six_nodes(12, 2));
    let free =
        whole.demands()[..4].iter().map(|demand| Demand::new(demand.name(), demand.from(), demand.to()));
    let free = six_nodes(48, 4).with_demands(free).unwrap();
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    for (formulation, instance, protection, objective) in [
        (Formulation::Ilp1, &free, Protection::Dedicated, Objective::Wavelengths),
        (Formulation::Ilp2, &free, Protection::Shared, Objective::WavelengthLinks),
        (Formulation::Ilp3, &free, Protection::Dedicated, Objective::WavelengthLinks),
        (Formulation::Ilp4, &free, Protection::Shared, Objective::WavelengthLinks),
        (Formulation::Ilp5, &whole, Protection::Shared, Objective::WavelengthLinks),
        (Formulation::Grooming, &groomed, Protection::Dedicated, Objective::MLPS),
        (Formulation::Assignment, &whole, Protection::Dedicated, Objective::Wavelengths),
    ] {
        let (ilp, options) = (Ilp::new(formulation), options(protection, objective));
        let (own, model) = (ilp.solve(instance, &options).unwrap(), ilp.model(instance, &options).unwrap());
        assert_eq!(own.status, Status::Optimal);
        for (name, text, style) in
            [("model.lp", model.program().to_lp(), "0"), ("model.mps", model.program().to_mps(), "4")]
        {
            let [input, answer] = [name, "model.sol"].map(|name| folder.join(name));
            fs::write(&input, text).unwrap();
            let run = Command::new("python3")
                .args(["-c", SCRIPT])
                .args([&input, &answer])
                .arg(style)
                .output()
                .unwrap();
            assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
            let optimum: f64 = String::from_utf8(run.stdout).unwrap().trim().parse().unwrap();
            let solution = model.program().parse_solution(&fs::read_to_string(answer).unwrap()).unwrap();
            let value = model.outcome(solution).unwrap().plan.figures(instance).value(objective);
            assert_eq!([Some(optimum.round()), Some(value)], [own.bound; 2], "{formulation} as {name}");
        }
    }
}
