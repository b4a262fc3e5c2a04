//! Tests that the files which are made from the table are current. `FTSAT_UPDATE=1` rewrites them.

use super::levers::{LEVERS, LeverInfo};
use super::table::{OptionInfo, option_table};
use super::values::OptionKind;

/// The file from the line `start` on must be `rest`.
fn assert_current(file: &str, start: &str, rest: &str) {
    let path = format!("{}/{file}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap();
    let current = format!("{}{start}\n{rest}", text.split_once(start).unwrap().0);
    if std::env::var_os("FTSAT_UPDATE").is_some() {
        std::fs::write(&path, &current).unwrap();
    }
    assert!(std::fs::read_to_string(&path).unwrap() == current, "run FTSAT_UPDATE=1 cargo test --release generated");
}

#[test]
fn the_table_in_the_docs_is_current() {
    let row = |option: &OptionInfo| {
        let (name, OptionInfo { default, paper, meaning, .. }) = (option.name(), option);
        format!("| `{name}` | {} | `{default}` | `{paper}` | {meaning} |\n", option.takes())
    };
    let mut options = Vec::from_iter(option_table());
    options.sort_by_key(|option| option.group());
    let header = "| option | takes | default | in `preset=paper` | meaning |\n|---|---|---|---|---|";
    let table = |group: &[&OptionInfo]| {
        format!(
            "\n### {}\n\n{header}\n{}",
            group[0].group().heading(),
            String::from_iter(group.iter().copied().map(row))
        )
    };
    let tables = options.chunk_by(|one, next| one.group() == next.group()).map(table);
    assert_current("docs/options.md", "## All options", &String::from_iter(tables));
}

#[test]
fn the_levers_in_the_docs_are_current() {
    let row = |LeverInfo { name, default, range, meaning, .. }: &LeverInfo| {
        format!("| `{name}` | {default} | {} to {} | {meaning} |\n", range.start(), range.end())
    };
    let header = "| lever | default | takes | meaning |\n|---|--:|---|---|";
    assert_current("docs/methods/experiments.md", header, &String::from_iter(LEVERS.iter().map(row)));
}

fn takes_letters_in_any_order(option: &OptionInfo) -> bool {
    let choices = option.choices();
    let mut reversed = choices.iter().map(|choice| String::from_iter(choice.chars().rev()));
    reversed.any(|word| !choices.contains(&word) && (option.accepts)(&word))
}

fn python_type(option: &OptionInfo) -> String {
    let choices = Vec::from_iter(option.choices().iter().map(|choice| format!("{choice:?}")));
    match option.kind() {
        OptionKind::Boolean if (option.accepts)("auto") => r#"bool | Literal["auto"]"#.into(),
        OptionKind::Boolean => "bool".into(),
        OptionKind::Integer => "int".into(),
        OptionKind::Real => "float".into(),
        OptionKind::Path if option.name() == "from_plan" => "str | PathLike[str] | Iterable[str]".into(),
        OptionKind::Path if option.name() == "goal_weights" => {
            r#"str | PathLike[str] | Mapping[str, int | Literal["hard"]]"#.into()
        }
        OptionKind::Path => "str | PathLike[str]".into(),
        OptionKind::Text => "str".into(),
        OptionKind::Choice if takes_letters_in_any_order(option) => "str".into(),
        OptionKind::Choice => format!("Literal[{}]", choices.join(", ")),
    }
}

#[test]
fn the_python_types_are_current() {
    let field = |option: &OptionInfo| format!("    {}: {} | None\n", option.name(), python_type(option));
    let paths = option_table().iter().filter(|option| option.kind() == OptionKind::Path).map(OptionInfo::name);
    let fields = String::from_iter(option_table().iter().map(field));
    let rest = format!("{fields}\n\nPATH_OPTIONS = {:?}\n", Vec::from_iter(paths));
    assert_current("python/ftsat/_options.py", "class Options(TypedDict, total=False):", &rest);
}
