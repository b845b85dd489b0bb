//! No flag is ignored: beside any other, it changes what the command writes, or the run names it in a refusal or a warning.
//!
//! `table` has an example of each flag, and must have one for all that `--help` lists. A flag is tried by running a
//! line with it and without it.

mod files;
mod runner;
mod table;

use std::collections::BTreeSet;

use self::runner::{Line, Runner};
use self::table::{COMMANDS, Example, HOLD_TRIVIALLY, SHOW_THAT_IT_WAS_READ, Subcommand};
use crate::folder::Folder;

/// The first word of each line in a section of the help.
fn listed(help: &str, section_start: &str) -> BTreeSet<String> {
    let entries = help.lines().skip_while(|line| *line != section_start).skip(1);
    entries
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.split_whitespace().next())
        .map(str::to_owned)
        .collect()
}

#[test]
fn the_table_has_every_flag_of_every_command() {
    let folder = Folder::with(&[]);
    let names = COMMANDS.iter().map(|command| command.name()).chain(["completions", "help"]);
    assert_eq!(listed(&folder.run("-h", 0).0, "Commands:"), names.map(str::to_owned).collect());
    for command in COMMANDS {
        let help = folder.run(&format!("{} -h", command.name()), 0).0;
        let entries = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
        let flags = entries.filter_map(|line| line.split_whitespace().find(|word| word.starts_with("--")));
        let known = command.examples().map(Example::name).chain(["--help", "--version"]);
        assert_eq!(BTreeSet::from_iter(flags), known.collect(), "{}", command.name());
    }
}

#[test]
#[ignore = "slow"]
fn slow_each_flag_alone_has_its_effect() {
    let mut runner = Runner::new();
    let mut faults = Vec::new();
    for command in COMMANDS {
        assert_eq!(runner.run(&Line::new(command.base)).status, 0, "{}", command.base);
        if command.examples().any(Example::is_input) {
            let run = runner.run(&Line::new(command.base).with("--wavelengths 0"));
            assert!(run.messages.contains("`wavelengths` is 0"), "{}: {}", command.base, run.messages);
        }
        for example in command.examples_to_try() {
            let line = Line::new(command.base).with(example.needs).with(example.flag);
            // Any output that differs from run to run would pass for an effect.
            assert_eq!(runner.run(&line).written, runner.run_again(&line).written, "{line}");
            faults.extend(fault(&mut runner, command, example, None));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn flags_that_exclude_each_other_are_both_named() {
    let mut runner = Runner::new();
    let export = "plan net.json --algorithm ilp4 --export-model out.lp";
    let segregated = "plan groomed.json --algorithm ilp-grooming --grooming segregated";
    for (line, flags) in [
        (format!("{export} --xlsx out.xlsx"), ["--export-model", "--xlsx"]),
        (format!("{export} --regenerator-sites 1"), ["--export-model", "--regenerator-sites"]),
        (format!("{segregated} --export-model out.lp"), ["--algorithm", "--grooming"]),
        (format!("{segregated} --solution model.sol"), ["--algorithm", "--grooming"]),
        ("plan groomed.json --grooming segregated --routes 1".to_owned(), ["--algorithm", "--routes"]),
        ("plan groomed.json --grooming segregated --solver microlp".to_owned(), ["--algorithm", "--solver"]),
        ("fail net.json plan.json --in-turn --cuts 3".to_owned(), ["--in-turn", "--cuts"]),
        ("plan net.json --demands demands.csv --connections 3".to_owned(), ["--demands", "--connections"]),
    ] {
        let run = runner.run(&Line::new(&line));
        assert!(run.status == 2 && flags.iter().all(|flag| run.names(flag)), "{line}: {}", run.messages);
    }
}

#[test]
fn a_flag_that_tunes_nothing_is_named_and_the_run_goes_on() {
    let mut runner = Runner::new();
    let unprotected = "simulate net.json --load 5 --requests 100 --algorithm first-fit --protection none";
    for (line, flags) in [
        ("plan net.json --algorithm greedy --cuts 3".to_owned(), ["--cuts", "--report"]),
        ("convert net.json --traffic uniform --traffic-seed 1".to_owned(), ["--traffic-seed", "--traffic"]),
        (format!("{unprotected} --k2 3"), ["--k2", "--protection"]),
        (format!("{unprotected} --mcfp 0.1"), ["--mcfp", "--protection"]),
    ] {
        let run = runner.run(&Line::new(&line));
        assert!(run.status == 0 && flags.iter().all(|flag| run.names(flag)), "{line}: {}", run.messages);
    }
}

#[test]
#[ignore = "slow"]
fn slow_every_pair_of_plan() {
    try_every_pair(|command| command == "plan");
}

#[test]
#[ignore = "slow"]
fn slow_every_pair_of_simulate() {
    try_every_pair(|command| command == "simulate");
}

#[test]
#[ignore = "slow"]
fn slow_every_pair_of_the_other_commands() {
    try_every_pair(|command| command != "plan" && command != "simulate");
}

fn try_every_pair(is_chosen: fn(&str) -> bool) {
    let mut runner = Runner::new();
    let mut faults = Vec::new();
    for command in COMMANDS.iter().filter(|command| is_chosen(command.name())) {
        for example in command.examples_to_try() {
            // All commands read their input alike, and `convert` shows the most of it.
            let is_left_to_convert =
                |other: &Example| example.is_input() && other.is_input() && command.name() != "convert";
            for other in command
                .examples()
                .filter(|other| other.name() != example.name() && !is_left_to_convert(other))
            {
                faults.extend(fault(&mut runner, command, example, Some(other)));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// What is wrong with a flag beside another, or alone.
fn fault(
    runner: &mut Runner,
    command: &Subcommand,
    example: &Example,
    other: Option<&Example>,
) -> Option<String> {
    let (other_needs, other_flag) = other.map_or(("", ""), Example::as_neighbour);
    let base = Line::new(command.base).with(other_needs);
    // A dependent flag is also tried bare, without what it needs. Any refusal will then do.
    let mut starts = vec![(base.clone().with(example.needs), false)];
    starts.extend(example.is_dependent.then_some((base, true)));
    starts.into_iter().find_map(|(start, is_bare)| {
        let without = start.with(other_flag);
        let with = without.clone().with(example.flag);
        let (before, after) = (runner.run(&without), runner.run(&with));
        let is_named = |example: &Example| example.mentioned().any(|flag| after.names(flag));
        let names_both = is_named(example) && other.is_some_and(is_named);
        let was_read = SHOW_THAT_IT_WAS_READ.iter().any(|words| after.messages.contains(words));
        let (is_fine, wrong) = if after.status == 2 {
            // An input flag makes another instance, and the message speaks of that.
            let is_about_input = other.is_some_and(|other| example.is_input() || other.is_input());
            let was_stopped_already = other.is_some() && before.status == 2;
            (
                names_both || was_read || is_about_input || was_stopped_already || is_bare,
                "stops without naming both",
            )
        } else {
            let is_warned_of = after.messages.contains("change nothing") && after.names(example.name());
            let has_effect = (after.status, &after.written) != (before.status, &before.written);
            let holds = HOLD_TRIVIALLY.iter().any(|rule| rule.covers(command, example, &without));
            (has_effect || is_warned_of || holds || with == without || after.status == 1, "is ignored")
        };
        (!is_fine).then(|| {
            format!(
                "{} {wrong} [{other_flag}]: {with}\n    {}",
                example.flag,
                after.messages.lines().last().unwrap_or("")
            )
        })
    })
}
