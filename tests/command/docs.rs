//! The manual's commands do what it says.

use std::fs;

use crate::shell::{Shell, project};

/// The README and each page under `docs`.
fn pages() -> Vec<String> {
    let docs = project("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain([project("README.md")]).map(|path| fs::read_to_string(path).unwrap()).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// In a `console` block, each `$ command` is followed by all that it prints.
#[test]
fn transcripts_are_true() {
    let mut count = 0;
    for page in pages() {
        let shell = Shell::new();
        for block in blocks(&page, "console") {
            for step in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                let printed = shell.run(&format!("exec 2>&1; {command}")).1;
                // Progress lines appear only if the machine is slow.
                let lines = printed.lines().filter(|line| !line.contains(" s] "));
                assert_eq!(Vec::from_iter(lines), Vec::from_iter(shown.lines()), "{command}");
                count += 1;
            }
        }
    }
    assert!(count > 20);
}

/// The commands of `sh` blocks build or launch things, so CI runs them, word for word.
#[test]
fn other_commands_are_in_ci() {
    let script = fs::read_to_string(project(".ci/run")).unwrap();
    for line in pages().iter().flat_map(|page| blocks(page, "sh")).flat_map(str::lines) {
        let command = line.split(" #").next().unwrap().trim();
        assert!(script.contains(command), "{command}");
    }
}

#[test]
fn the_reference_has_every_flag() {
    let (shell, reference) =
        (Shell::new(), fs::read_to_string(project("docs/commands.md")).unwrap());
    for command in ["reconstruct", "solve", "det", "inverse", "guess", "factor", "roots", "lift"] {
        let help = shell.output(&format!("ratrec {command} -h"));
        let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(reference.contains(flag), "{flag}");
        }
    }
}
