//! Files as people save them, files that are wrong, and files that are mangled at random.

use crate::support::Scratch;
use crate::tasks::{COURIER_PLAN, DIAL_PLAN, courier, dial, fts, gate};
use ftsat::{ErrorKind, Options};
use proptest::prelude::*;
use serde_json::json;

/// The same text, saved in other ways.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    let respaced = ["\r\n", "\r", " \t\n", "\n\n", "\n  "].map(|end| text.replace('\n', end));
    let texts = respaced.into_iter().chain([marked.clone(), text.trim_end().to_owned(), format!("\n\n{text}\n\n")]);
    let wide = [utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)];
    texts.map(String::into_bytes).chain(wide).collect()
}

#[test]
fn tasks_and_plans_read_the_same_however_they_are_saved() {
    for (task, plan) in [(dial(), DIAL_PLAN), (courier(), COURIER_PLAN)] {
        let clean = ftsat::read_task(task.as_bytes(), "task").unwrap();
        for form in saved_forms(&task) {
            assert_eq!(ftsat::read_task(&form, "task").as_ref(), Ok(&clean));
        }
        for form in saved_forms(plan) {
            Scratch::new().write("plan", form).ftsat(&task, "validate task plan").ends(0);
        }
    }
}

#[test]
fn names_in_other_scripts_are_kept_and_a_code_page_is_named_as_the_cause() {
    let in_latin_1 = Vec::from_iter(dial().replace("turn dial", "drehe rädchen").chars().map(|letter| letter as u8));
    let scratch = Scratch::new();
    let unmarked_utf16 = Vec::from_iter(dial().encode_utf16().flat_map(u16::to_le_bytes));
    scratch
        .ftsat(unmarked_utf16, "solve task")
        .ends(33)
        .says("found a zero byte; unpack the file, or save it as UTF-8");
    scratch.ftsat(in_latin_1, "solve task").ends(33).says("found bytes that are not UTF-8; save the file as UTF-8");
    scratch.ftsat(dial().replace("turn dial", "повернуть 旋钮"), "solve task").ends(0);
    assert_eq!(scratch.read("sas_plan"), DIAL_PLAN.replace("turn dial", "повернуть 旋钮"));
}

#[test]
fn plans_may_have_comments_step_numbers_and_upper_case() {
    for plan in [
        "; found by hand\n(TURN  DIAL) ; first\n( turn dial )\n(Light Lamp)",
        "0: (turn dial) [1]\n1.000: (turn dial) [1.000]\n2 : (light lamp)",
        "1. (turn dial)\n2) (turn dial)\n3 (light lamp)",
        "step    0: TURN DIAL\n        1: TURN DIAL\n        2: LIGHT LAMP",
    ] {
        Scratch::new().write("plan", plan).ftsat(dial(), "validate task plan").ends(0).says("Plan cost: 9");
    }
}

#[test]
fn wrong_input_is_refused_with_file_line_and_what_was_expected() {
    let cases = [
        (dial().replace("3\nend_version", "4\nend_version"), "task:2: file version: expected '3', found '4'"),
        (dial().replace("0 1 0 1", "0 1 0 2"), "task:52: expected a value below 2, found '2'"),
        (dial().replace("Atom at(high)\n", ""), "task:14: expected a value's name, found 'end_variable'"),
        (
            dial().replace("5\nend_operator\n0\n", ""),
            "task:52: expected a cost below 2147483648, found the end of the file",
        ),
        (
            dial().replace("end_goal\n2", "end_goal\n99999999999"),
            "task:37: expected a number of operators below 67108865",
        ),
        (dial().replace("end_goal\n2", "end_goal\n60000000"), "task:55: expected 'begin_operator', found '0'"),
        (dial() + "more", "task:56: expected the end of the file, found 'more'"),
        (courier().replace("\"format\": 1", "\"format\": 3"), "task:1:12: expected format 1 or 2, found 3"),
        (courier().replace("[[1, 2]]", "[[1, 3]]"), "task:16:4: expected a target state below 3, found 3"),
        (
            courier().replace("[3], \"transitions\": [[1, 2]]", "[2], \"transitions\": []"),
            "task:16:4: expected each label once",
        ),
        (
            courier().replace("\"states\": 3", "\"states\": 4000000000"),
            "task:14:3: expected at most 4194304 states in a factor",
        ),
        (
            courier().replace("\"load a\", \"cost\": 1", "\"load a\", \"cost\": -1"),
            "task:5:31: invalid value: integer `-1`, expected a whole number",
        ),
        (courier().replace("\"goals\": [2]", "\"goal\": [2]"), "task:14:51: unknown field `goal`, expected one of"),
        (courier().replace("]}]}]}", ""), "task:17:1: expected more JSON"),
        ("; rooftops\n(define (problem p))".to_owned(), "no domain file beside task"),
        (
            String::new(),
            "task:1: expected 'begin_version' of a .sas task, '(define' of PDDL or '{' of FTS JSON, found an empty file",
        ),
    ];
    for (task, message) in cases {
        Scratch::new().ftsat(task, "solve task").ends(33).says(message);
    }
    Scratch::new().ftsat("", "solve missing.sas").ends(33).says("cannot read missing.sas");
}

#[test]
fn json_takes_a_whole_number_in_any_spelling_and_counts_columns_in_letters() {
    let task = |cost: &str| {
        let factor = r#"{"states": 2.0, "init": 0.0, "goals": [1e0], "groups": [{"labels": [0.0], "transitions": [[0.0, 1.0]]}]}"#;
        ftsat::read_task(
            format!(r#"{{"format": 1.0, "labels": [{{"name": "äö", "cost": {cost}}}], "factors": [{factor}]}}"#)
                .as_bytes(),
            "task",
        )
    };
    assert_eq!(task("2.0e1").unwrap().label_cost(ftsat::Label(0)), 20);
    assert_eq!(
        task("2.5").unwrap_err().to_string(),
        "task:1:53: invalid value: floating point `2.5`, expected a whole number from 0 to 4294967295"
    );
}

#[test]
fn names_stay_text_in_every_output() {
    let name = "a\") ; \\N &amp;\np cnf 1 1\n(b";
    let groups = json!([{"labels": [0], "transitions": [[0, 1]]}]);
    let task = fts(&[name], json!([{"name": name, "states": 2, "init": 0, "goals": [1], "groups": groups}]));
    let scratch = Scratch::new();
    scratch.ftsat(&task, "solve task").ends(0);
    assert_eq!(scratch.read("sas_plan").lines().count(), 2);
    scratch.ftsat(&task, "validate task sas_plan").ends(0);
    let dimacs = scratch.ftsat(&task, "encode task --horizon 1 --transform none").ends(0).out;
    assert_eq!(dimacs.lines().filter(|line| !line.starts_with("c ") && !line.ends_with(" 0")).count(), 1);
    scratch.ftsat(&task, "draw task").ends(0).says(r#"label="a\") ; \\N &amp;amp;\\np cnf 1 1\\n(b";"#);
    let written: serde_json::Value =
        serde_json::from_str(&scratch.ftsat(&task, "transform task --transform none").out).unwrap();
    assert_eq!([&written["labels"][0]["name"], &written["factors"][0]["name"]], [name, name]);
}

/// A few edits of the kinds that break counts, indices and structure.
fn mangled(original: String) -> impl Strategy<Value = Vec<u8>> {
    let pieces = prop::sample::select(&[
        "",
        "0",
        "1",
        "2",
        "3",
        "-1",
        "4294967296",
        "4194304",
        "\n",
        " ",
        "[",
        "]",
        "(",
        ")",
        ",",
        "\"",
        ";",
        "\0",
        "é",
    ]);
    let edit = (any::<prop::sample::Index>(), prop_oneof![3 => Just(None), 1 => (0..12usize).prop_map(Some)], pieces);
    prop::collection::vec(edit, 1..4).prop_map(move |edits| {
        let mut bytes = original.clone().into_bytes();
        for (place, length, piece) in edits {
            let digits: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()).collect();
            let start =
                if length.is_none() && !digits.is_empty() { *place.get(&digits) } else { place.index(bytes.len()) };
            bytes.splice(start..bytes.len().min(start + length.unwrap_or(1)), piece.bytes());
        }
        bytes
    })
}

fn gate_as_json() -> String {
    let mut json = Vec::new();
    ftsat::write_json(&ftsat::read_task(gate().as_bytes(), "task").unwrap(), &mut json).unwrap();
    String::from_utf8(json).unwrap()
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_mangled_task_is_refused_or_planned(bytes in prop_oneof![mangled(dial()), mangled(courier()), mangled(gate()), mangled(gate_as_json())]) {
        let ending = ftsat::read_task(&bytes, "task").and_then(|task| ftsat::solve(task, Options::new().set("max_time", "20")?, &mut ()));
        let kind = ending.err().map(|error| error.kind());
        prop_assert!(matches!(kind, None | Some(ErrorKind::InvalidInput | ErrorKind::Unsolvable)), "{kind:?}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_mangled_plan_is_valid_only_with_all_its_actions(bytes in mangled(DIAL_PLAN.to_owned())) {
        let run = Scratch::new().write("plan", &bytes).ftsat(dial(), "validate task plan");
        let text = String::from_utf8_lossy(&bytes);
        let is_whole = text.matches("turn").count() == 2 && text.contains("lamp");
        prop_assert!(run.code == Some(33) || (run.code == Some(0) && is_whole), "{run:?}");
    }
}
