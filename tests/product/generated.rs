//! Files that are generated and checked in. `FTSAT_UPDATE=1` rewrites them.

use crate::support::{read, root};

#[test]
fn the_header_is_current() {
    let generated = read(concat!(env!("OUT_DIR"), "/ftsat.h"));
    if std::env::var_os("FTSAT_UPDATE").is_some() {
        std::fs::write(root("include/ftsat.h"), &generated).unwrap();
    }
    assert!(read(root("include/ftsat.h")) == generated, "run FTSAT_UPDATE=1 cargo test --release generated");
}
