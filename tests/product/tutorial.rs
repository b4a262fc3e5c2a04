//! The commands of the manual's pages print what those show.

use crate::support::{FTSAT, Scratch, read, root};
use std::path::Path;

/// Each fenced block, with the word after its opening fence.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// `...` stands for any lines.
fn assert_shows(expected: &str, output: &str) {
    let mut rest = output;
    for lines in expected.split("...\n") {
        let found = rest.find(lines).unwrap_or_else(|| panic!("no {lines:?} in:\n{output}"));
        rest = &rest[found + lines.len()..];
    }
}

/// Returns the number of commands.
fn run_page(page: &str, scratch: &Scratch) -> usize {
    let (page, mut commands) = (read(root(page)), 0);
    let folder = Path::new(FTSAT).parent().unwrap().display();
    for (kind, text) in blocks(&page) {
        if kind == "pddl" {
            scratch.write(text.lines().next().unwrap().strip_prefix("; ").unwrap(), text);
        }
        for exchange in format!("\n{text}").split("\n$ ").skip(1).filter(|_| kind == "console") {
            let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let output = scratch.shell(&format!("PATH={folder}:$PATH; set +e; {command} 2>&1")).out;
            assert_shows(&format!("{}\n", expected.trim_end()), &format!("{output}\n"));
            commands += 1;
        }
    }
    commands
}

#[test]
fn the_tutorial_runs_from_its_first_file_to_its_last_command() {
    let scratch = Scratch::new();
    assert!(run_page("docs/tutorial.md", &scratch) >= 10);
    assert_eq!(scratch.read("cafe.svg"), read(root("docs/figures/cafe.svg")));
}

#[test]
fn the_pages_on_numbers_time_and_preferences_show_true_runs() {
    let scratch = Scratch::new();
    scratch.shell("cp -r $ROOT/examples .").ends(0);
    for page in ["numbers", "time", "preferences"] {
        assert!(run_page(&format!("docs/{page}.md"), &scratch) > 0);
    }
}

#[test]
fn the_page_on_other_answers_runs_in_a_copy_of_its_example() {
    let scratch = Scratch::new();
    scratch.shell("cp $ROOT/examples/rooftops/* .").ends(0);
    assert!(run_page("docs/answers.md", &scratch) >= 10);
}

#[test]
fn the_readme_shows_a_true_run() {
    let scratch = Scratch::new();
    scratch.shell("cp -r $ROOT/examples .").ends(0);
    assert_eq!(run_page("README.md", &scratch), 1);
}
