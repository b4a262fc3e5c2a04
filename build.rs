//! Compiles the glue that no host owns, and generates the header. Everything goes to OUT_DIR.

use std::path::PathBuf;

const GLUE: [&str; 2] = ["cpp-glue/out_of_memory.cc", "cpp-glue/wrapper.cc"];

fn main() {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    let header = cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate();
    header.expect("src/ffi is valid").write_to_file(out.join("ftsat.h"));

    cc::Build::new().cpp(true).std("c++14").include(&out).files(GLUE).compile("ftsat_glue");
    for input in GLUE.into_iter().chain(["cpp-glue/ftsat.hpp", "cbindgen.toml", "src/ffi"]) {
        println!("cargo:rerun-if-changed={input}");
    }
}
