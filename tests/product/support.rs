//! Running programs in scratch folders.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

pub const FTSAT: &str = env!("CARGO_BIN_EXE_ftsat");

pub fn root(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

pub fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.as_ref().display()))
}

/// The names in backticks that the rows of a page's tables start with.
pub fn first_column(page: &str) -> Vec<&str> {
    page.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect()
}

/// Where ./plan keeps what it downloads and builds.
pub fn home() -> PathBuf {
    std::env::var_os("FTSAT_HOME").map_or_else(|| root(".ftsat").into(), PathBuf::from)
}

/// Sets up the default host, CMake and VAL, once.
pub fn tools() -> &'static Path {
    static READY: LazyLock<PathBuf> = LazyLock::new(|| {
        let scratch = Scratch::new();
        scratch.run(root("plan"), &["--set-up"]).ends(0);
        let install = "from tools.packages import ensure_packages; ensure_packages('test')";
        scratch.finish(scratch.command("python3", &["-B", "-c", install]).env("PYTHONPATH", root("")), b"").ends(0);
        home()
    });
    &READY
}

/// What ./install puts under a prefix, once.
pub fn installed() -> &'static str {
    static PREFIX: LazyLock<String> = LazyLock::new(|| {
        let prefix = format!("{}/prefix", env!("CARGO_TARGET_TMPDIR"));
        let _ = std::fs::remove_dir_all(&prefix);
        Scratch::new().run(root("install"), &[&prefix]).ends(0);
        prefix
    });
    &PREFIX
}

pub struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        read(self.path(name))
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let mut names: Vec<_> =
            self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(&self.0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        // Build scripts watch what cargo sets for a test, so passing it on would build everything again.
        for (name, _) in std::env::vars().filter(|(name, _)| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_") || name == "OUT_DIR"
        }) {
            command.env_remove(name);
        }
        command
    }

    pub fn finish(&self, command: &mut Command, input: &[u8]) -> Run {
        let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }

    /// Sends `signal` once the log has a line with `cue`.
    pub fn interrupt(&self, command: &mut Command, input: &[u8], cue: &str, signal: i32) -> Run {
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let (mut log, mut out) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        while !out.contains(cue) {
            assert!(log.read_line(&mut out).unwrap() > 0, "no {cue:?} in:\n{out}");
        }
        self.shell(&format!("kill -{signal} {}", child.id())).ends(0);
        log.read_to_string(&mut out).unwrap();
        let rest = child.wait_with_output().unwrap();
        Run { code: rest.status.code(), out, err: String::from_utf8_lossy(&rest.stderr).into_owned() }
    }

    pub fn run(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Run {
        self.finish(&mut self.command(program, arguments), b"")
    }

    /// `script` can call `$FTSAT`, and find the checkout in `$ROOT`.
    pub fn shell(&self, script: &str) -> Run {
        self.finish(self.command("sh", &["-ec", script]).env("FTSAT", FTSAT).env("ROOT", root("")), b"")
    }

    /// The command, with `input` in the file `task`.
    pub fn ftsat(&self, input: impl AsRef<[u8]>, arguments: &str) -> Run {
        self.write("task", input).run(FTSAT, &arguments.split_whitespace().collect::<Vec<_>>())
    }
}

impl Run {
    #[track_caller]
    pub fn ends(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.out.contains(text) || self.err.contains(text), "no {text:?} in:\n{}{}", self.out, self.err);
        self
    }

    /// The number after the last `label`.
    #[track_caller]
    pub fn figure(&self, label: &str) -> u64 {
        let (_, rest) =
            self.out.rsplit_once(label).unwrap_or_else(|| panic!("no {label:?} in:\n{}{}", self.out, self.err));
        rest.split_whitespace().next().unwrap().parse().unwrap()
    }
}

/// The start of a command that runs as process 1, with an empty /proc. Nothing where the system allows no namespaces.
pub fn in_a_container() -> Option<&'static str> {
    const START: &str =
        r#"unshare --map-root-user --mount --pid --fork sh -c 'mount -t tmpfs none /proc && exec "$@"' sh"#;
    let works = Scratch::new().shell(&format!("{START} true")).code == Some(0);
    if !works {
        eprintln!("left out: this system allows no namespaces");
    }
    works.then_some(START)
}

/// A script that sends SIGTERM to process 1 of a container once it has logged `cue`, and ends as that does.
pub fn terminated_at(cue: &str, command: &str) -> String {
    format!(
        "{command} > log & until grep -qs '{cue}' log; do sleep 0.02; done
        kill -TERM $(cat /proc/$!/task/$!/children); wait $!"
    )
}
