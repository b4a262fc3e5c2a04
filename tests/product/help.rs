//! What the command says of itself.

use crate::support::{FTSAT, Scratch};
use crate::tasks::courier;

const SUBCOMMANDS: [&str; 7] = ["solve", "encode", "transform", "translate", "validate", "check", "draw"];

fn help(arguments: &[&str]) -> String {
    Scratch::new().run(FTSAT, arguments).ends(0).out
}

#[test]
fn the_short_help_fits_one_screen_and_the_long_one_is_wrapped() {
    let width = |text: &str| text.lines().map(|line| line.chars().count()).max().unwrap();
    for short in SUBCOMMANDS.iter().map(|name| help(&[name, "-h"])).chain([help(&["-h"])]) {
        assert!(short.lines().count() <= 24 && width(&short) <= 100, "{short}");
    }
    assert!(help(&["solve", "-h"]).contains("--max-time") && !help(&["solve", "-h"]).contains("--projections"));
    assert!(SUBCOMMANDS.iter().all(|name| width(&help(&[name, "--help"])) <= 100));
}

#[test]
fn a_subcommand_shows_only_what_affects_it_and_still_takes_the_rest() {
    let shows = |flag: &str| SUBCOMMANDS.map(|name| help(&[name, "--help"]).contains(&format!("{flag} <")));
    assert_eq!(shows("--threads"), [true, false, false, false, false, false, false]);
    assert_eq!(shows("--projections"), [true, true, false, false, false, false, false]);
    assert_eq!(shows("--merge-strategy"), [true, true, true, false, false, false, true]);
    Scratch::new().ftsat(courier(), "draw task --threads 2").ends(0);
}

#[test]
fn a_switch_works_with_a_value_and_without() {
    for (arguments, file) in [
        ("--anytime task", "sas_plan.1"),
        ("task --anytime", "sas_plan.1"),
        ("--anytime true task", "sas_plan.1"),
        ("task --anytime=false", "sas_plan"),
        ("--anytime False task", "sas_plan"),
    ] {
        let scratch = Scratch::new();
        let log = scratch.ftsat(courier(), &format!("solve {arguments}")).ends(0).out;
        assert_eq!(scratch.files(), [file, "task"]);
        assert!(log.ends_with(&format!("Found a plan of cost 8 by transformations, and wrote it to {file}.\n")));
        assert!(!log.contains("bound="), "{log}");
    }
}
