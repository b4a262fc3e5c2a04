//! Which files are PDDL, and where a problem's domain is.

use crate::run::{Error, Result};
use std::path::{Path, PathBuf};

/// Neither a .sas file nor JSON starts with a parenthesis or a comment.
pub(crate) fn is_pddl(text: &str) -> bool {
    text.trim_start_matches(super::source::is_blank).starts_with(['(', ';'])
}

/// The domain file beside a PDDL problem, by Fast Downward's rules.
///
/// # Errors
/// If there is none.
pub fn find_domain(problem: &Path) -> Result<PathBuf> {
    let [name, stem] =
        [problem.file_name(), problem.file_stem()].map(|part| part.unwrap_or_default().to_string_lossy());
    let (ending, start) = (&name[stem.len()..], name.chars().take(3).collect::<String>());
    let names = [
        "domain.pddl".to_owned(),
        format!("{stem}-domain{ending}"),
        format!("{start}-domain.pddl"),
        format!("domain_{name}"),
        format!("domain-{name}"),
    ];
    let found = names.iter().map(|name| problem.with_file_name(name)).find(|path| path.is_file());
    found.ok_or_else(|| {
        Error::invalid(format!("no domain file beside {}; looked for {}", problem.display(), names.join(", ")))
    })
}
