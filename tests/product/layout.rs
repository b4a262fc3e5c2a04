//! Imports run one way, as docs/layout.md says.

use crate::support::{read, root};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// From the top. A module imports from its own floor and below.
const FLOORS: [&[&str]; 8] = [
    &["ffi", "command"],
    &["api"],
    &["planner"],
    &["engines", "check"],
    &["encode"],
    &["transform", "analysis", "format", "pddl"],
    &["task"],
    &["run"],
];

type Graph = BTreeMap<String, BTreeSet<String>>;

fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.with_extension("rs").exists().then(|| path.with_extension("rs"))),
    }
}

/// Without comments and tests.
fn code(file: &Path) -> String {
    let text = if file.ends_with("tests.rs") { String::new() } else { read(file) };
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// The names that follow `prefix`, alone or in braces.
fn named_after(code: &str, prefix: &str) -> BTreeSet<String> {
    let names = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => words(list.split_once('}').unwrap().0).collect(),
        None => Vec::from_iter(words(rest).next()),
    });
    names.map(str::to_owned).collect()
}

fn assert_no_circle(mut graph: Graph) {
    while let Some(leaf) =
        graph.iter().find(|(name, uses)| uses.iter().all(|used| used == *name || !graph.contains_key(used)))
    {
        graph.remove(&leaf.0.clone());
    }
    assert!(graph.is_empty(), "a circle among {graph:?}");
}

#[test]
fn no_module_imports_from_above() {
    let floor = |module: &str| FLOORS.iter().position(|floor| floor.contains(&module));
    let mut graph = Graph::new();
    for module in FLOORS.concat() {
        for file in sources(root(&format!("src/{module}")).as_ref()) {
            for used in named_after(&code(&file), "crate::").into_iter().filter(|used| used != module) {
                assert!(floor(&used) >= floor(module).max(Some(1)), "{} imports {used}", file.display());
                assert!(module != "command" || used == "api" || used == "run", "{} passes by the API", file.display());
                graph.entry(module.to_owned()).or_default().insert(used);
            }
        }
    }
    assert!(graph["planner"].contains("engines"));
    assert_no_circle(graph);
}

#[test]
fn the_files_of_a_module_import_in_no_circle() {
    let folders: BTreeSet<PathBuf> =
        sources(root("src").as_ref()).iter().map(|file| file.parent().unwrap().into()).collect();
    for folder in folders.iter().filter(|folder| !folder.ends_with("src") && !folder.ends_with("oracle_tests")) {
        let index = code(&folder.join("mod.rs"));
        // A name that mod.rs passes on belongs to the file that it comes from.
        let passed_on = |name: &str| {
            let mut imports = index.split(';').filter_map(|item| item.split_once("use ")).map(|(_, path)| path);
            imports.find(|path| words(path).skip(1).any(|word| word == name)).and_then(|path| words(path).next())
        };
        let is_file = |name: &str| index.contains(&format!("mod {name};"));
        let home = |name: &str| if is_file(name) { name } else { passed_on(name).unwrap_or("mod") }.to_owned();
        let mut graph = Graph::new();
        for file in sources(folder).iter().filter(|file| file.parent() == Some(folder)) {
            let name = file.file_stem().unwrap().to_str().unwrap();
            let used = if name == "mod" {
                let own_code = index.split(';').filter(|item| !item.contains("use ") && !item.contains("mod "));
                own_code.flat_map(words).filter(|word| passed_on(word).is_some()).map(str::to_owned).collect()
            } else {
                named_after(&code(file), "super::")
            };
            graph.insert(name.to_owned(), used.iter().map(|name| home(name)).collect());
        }
        assert_no_circle(graph);
    }
}
