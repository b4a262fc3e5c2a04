//! attach, ./install and cargo install.

use crate::support::{FTSAT, Scratch, installed, read, root, tools};
use crate::tasks::{COURIER_PLAN, courier};
use std::path::Path;

/// The names, modes and contents of all files under `checkout`.
fn fingerprint(scratch: &Scratch) -> String {
    scratch.shell("cd checkout; find . -printf '%p %m\\n' | sort; find . -type f -exec cksum {} + | sort").ends(0).out
}

#[test]
fn attach_is_repeatable_and_remove_restores_the_checkout() {
    let scratch = Scratch::new();
    let attach = |arguments: &[&str]| scratch.run(root("cpp-glue/attach"), arguments);
    scratch.shell(&format!("cp -R {}/host-source checkout", tools().display())).ends(0);
    attach(&["--remove", "checkout"]).ends(0);
    assert!(!scratch.read("checkout/src/search/CMakeLists.txt").contains("ftsat"));
    for ending in ["\n", ""] {
        let build_file = scratch.read("checkout/src/search/CMakeLists.txt").trim_end().to_owned() + ending;
        let before = fingerprint(scratch.write("checkout/src/search/CMakeLists.txt", &build_file));
        attach(&["checkout"]).ends(0).says("Fast Downward 20.06");
        let attached = fingerprint(&scratch);
        assert_eq!(scratch.read("checkout/src/search/CMakeLists.txt").lines().count(), build_file.lines().count() + 1);
        assert!(attached.contains("ftsat/libftsat.a") && !attached.contains("builds"));
        scratch.shell("touch stamp").ends(0);
        attach(&["checkout"]).ends(0);
        assert_eq!(scratch.shell("find checkout -newer stamp").out, "");
        attach(&["checkout", "--remove"]).ends(0);
        assert_eq!(fingerprint(&scratch), before);
    }
}

#[test]
fn the_library_that_attach_gives_links_into_the_host() {
    let scratch = Scratch::new();
    let objects = format!("$(find {}/host-build/search -name '*.o')", tools().display());
    let link = format!(
        "c++ -static -Wl,--fatal-warnings {objects} {}/lib/libftsat.a -lpthread -ldl -lm -o downward",
        installed()
    );
    scratch
        .shell(&format!("{link}; ./downward --search 'fts_sat()' < $ROOT/tests/data/dial.sas"))
        .ends(0)
        .says("Plan cost: 9");
}

#[test]
fn attach_lists_the_hosts_that_it_knows() {
    let scratch = Scratch::new();
    scratch
        .run(root("cpp-glue/attach"), &["."])
        .ends(33)
        .says("Fast Downward 26.6, Fast Downward 24.06, Fast Downward 20.06, FTSPlan");
    assert!(scratch.files().is_empty());
}

#[test]
fn cmake_and_pkg_config_find_the_installed_package() {
    let scratch = Scratch::new();
    let project = "cmake_minimum_required(VERSION 3.16)\nproject(user C)\nfind_package(ftsat 0.1 REQUIRED)\n\
        add_executable(user $ENV{ROOT}/tests/c/abi.c)\ntarget_link_libraries(user ftsat::ftsat)\n";
    let (packages, prefix) = (tools().join("plan-packages").display().to_string(), installed());
    scratch.write("CMakeLists.txt", project);
    let configure = format!(
        "{packages}/cmake/data/bin/cmake -B build -GNinja -DCMAKE_MAKE_PROGRAM={packages}/bin/ninja -DCMAKE_PREFIX_PATH={prefix}"
    );
    scratch.shell(&format!("{configure}; {packages}/bin/ninja -C build; build/user")).ends(0).says("all checks passed");
    // Where pkg-config is missing, the shell reads the file's two lines of flags.
    let flags = format!(
        "pkg-config --cflags --libs ftsat || sed -n 's|${{prefix}}|{prefix}|; s/^Cflags://p; s/^Libs://p' $PKG_CONFIG_PATH/ftsat.pc"
    );
    scratch
        .shell(&format!(
            "export PKG_CONFIG_PATH={prefix}/lib/pkgconfig; cc $ROOT/tests/c/abi.c $({flags}) -o user; ./user"
        ))
        .ends(0);
    scratch.write("task", courier()).run(format!("{prefix}/bin/ftsat"), &["solve", "task"]).ends(0);
    assert!(read(format!("{prefix}/share/doc/ftsat/THIRD_PARTY_NOTICES.txt")).contains("cadical/LICENSE"));
}

/// Shares the tests' target folder, or CaDiCaL would be compiled once more. Optimising ftsat would take a minute.
fn assert_installs(scratch: &Scratch, source: &str) {
    let target = Path::new(FTSAT).ancestors().nth(2).unwrap().display();
    let quickly = format!("--target-dir {target} --config profile.release.package.ftsat.opt-level=0");
    scratch.shell(&format!("cargo install --locked --root prefix {quickly} {source}")).ends(0);
    scratch.write("task", courier()).run(scratch.path("prefix/bin/ftsat"), &["solve", "task"]).ends(0);
    assert_eq!(scratch.read("sas_plan"), COURIER_PLAN);
}

#[test]
#[ignore = "replaces the command under the other tests; ./test runs it after them"]
fn cargo_installs_from_a_package_and_from_git_without_writing_into_the_source() {
    let scratch = Scratch::new();
    scratch.shell("cargo package --manifest-path $ROOT/Cargo.toml --no-verify --allow-dirty --target-dir .; tar xzf package/*.crate; mv ftsat-* checkout").ends(0);
    let before = fingerprint(&scratch);
    assert_installs(&scratch, "--path checkout");
    assert_eq!(fingerprint(&scratch), before);

    let copy = "mkdir repository; (cd $ROOT; tar cf - --exclude=./target --exclude='./.*' --exclude=./bench/data .) | tar xf - -C repository";
    let commit =
        "cd repository; git init -q; git add .; git -c user.name=test -c user.email=test@localhost commit -qm test";
    scratch.shell(&format!("rm -r prefix sas_plan; {copy}; {commit}")).ends(0);
    assert_installs(&scratch, &format!("--git file://{}", scratch.path("repository").display()));
}
