//! The `ftsat` command.

fn main() -> std::process::ExitCode {
    ftsat::run_command()
}
