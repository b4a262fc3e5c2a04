//! Files that are generated and checked in. `FTSAT_UPDATE=1` rewrites them.

use crate::support::{Scratch, read, root};

#[test]
fn the_header_is_current() {
    let generated = read(concat!(env!("OUT_DIR"), "/ftsat.h"));
    if std::env::var_os("FTSAT_UPDATE").is_some() {
        std::fs::write(root("include/ftsat.h"), &generated).unwrap();
    }
    assert!(read(root("include/ftsat.h")) == generated, "run FTSAT_UPDATE=1 cargo test --release generated");
}

#[test]
fn the_notices_of_the_crates_are_current() {
    let check = if std::env::var_os("FTSAT_UPDATE").is_some() { "" } else { "--check" };
    Scratch::new().shell(&format!("PYTHONPATH=$ROOT python3 -B -m tools.notices {check}")).ends(0);
}
