//! Command lines, and all that can be seen of their runs.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::rc::Rc;

use super::files;
use crate::folder::Folder;

/// A command line on which a later value of a flag replaces an earlier one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Line {
    /// The command, its input and any other plain arguments.
    words: Vec<String>,
    flags: BTreeMap<String, Option<String>>,
}

impl Line {
    pub(super) fn new(text: &str) -> Self {
        let (words, flags) = text.split_at(text.find("--").unwrap_or(text.len()));
        Self { words: words.split_whitespace().map(str::to_owned).collect(), flags: BTreeMap::new() }
            .with(flags)
    }

    /// Adds flags. Plain words before them replace the input and what follows it, and `--flag !` takes a flag away.
    pub(super) fn with(mut self, text: &str) -> Self {
        let mut words = text.split_whitespace().peekable();
        let mut position = 1;
        while let Some(word) = words.next_if(|word| !word.starts_with("--")) {
            self.words.splice(position..self.words.len().min(position + 1), [word.to_owned()]);
            position += 1;
        }
        while let Some(flag) = words.next() {
            match words.next_if(|word| !word.starts_with("--")) {
                Some("!") => self.flags.remove(flag),
                value => self.flags.insert(flag.to_owned(), value.map(str::to_owned)),
            };
        }
        self
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words.join(" "))?;
        self.flags
            .iter()
            .flat_map(|(flag, value)| [Some(flag), value.as_ref()])
            .flatten()
            .try_for_each(|word| write!(f, " {word}"))
    }
}

pub(super) struct Run {
    pub(super) status: i32,
    /// Standard output and each file that the run made, without the times that it took.
    pub(super) written: BTreeMap<String, String>,
    /// Standard error.
    pub(super) messages: String,
}

impl Run {
    pub(super) fn names(&self, flag: &str) -> bool {
        self.messages.split(|sign: char| !sign.is_alphanumeric() && sign != '-').any(|word| word == flag)
    }
}

pub(super) struct Runner {
    folder: Folder,
    known: HashMap<Line, Rc<Run>>,
}

impl Runner {
    pub(super) fn new() -> Self {
        Self { folder: files::folder(), known: HashMap::new() }
    }

    pub(super) fn run(&mut self, line: &Line) -> Rc<Run> {
        if !self.known.contains_key(line) {
            self.known.insert(line.clone(), Rc::new(self.run_again(line)));
        }
        Rc::clone(&self.known[line])
    }

    /// The names of outputs start with `out`.
    pub(super) fn run_again(&self, line: &Line) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lightpath"));
        let output = command.args(line.to_string().split(' ')).current_dir(&self.folder.0).output().unwrap();
        let mut written = BTreeMap::from([(String::new(), without_times(&output.stdout))]);
        for entry in fs::read_dir(&self.folder.0).unwrap().map(Result::unwrap) {
            if entry.file_name().to_string_lossy().starts_with("out") {
                take_away(&entry.path(), &mut written);
            }
        }
        let (status, messages) = (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap());
        assert!(status <= 3, "{line}: {messages}");
        Run { status, written, messages }
    }
}

fn take_away(path: &Path, written: &mut BTreeMap<String, String>) {
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|entry| take_away(&entry.unwrap().path(), written));
        fs::remove_dir(path).unwrap();
    } else {
        written.insert(path.display().to_string(), without_times(&fs::read(path).unwrap()));
        fs::remove_file(path).unwrap();
    }
}

fn without_times(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    // A study's table and CSV have a column of times. Its JSON shows the same figures.
    let text = ["µs/request", ",seconds_per_request"]
        .iter()
        .fold(&*text, |text, heading| text.split(heading).next().unwrap());
    let lines = text.lines().filter(|line| !line.starts_with("time "));
    lines
        .flat_map(|line| line.split(','))
        .filter(|field| !field.starts_with("\"seconds_per_request\""))
        .collect::<Vec<_>>()
        .join(",")
}
