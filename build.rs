//! Compiles the glue that no host owns, and generates the header. Everything goes to OUT_DIR.

use std::path::PathBuf;

fn main() {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    let _ = out;
    cc::Build::new().cpp(true).std("c++14").file("cpp-glue/out_of_memory.cc").compile("ftsat_glue");
    println!("cargo:rerun-if-changed=cpp-glue/out_of_memory.cc");
}
