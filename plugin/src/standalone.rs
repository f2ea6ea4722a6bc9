//! Halfdome as an application, for auditioning without a DAW.

fn main() -> std::process::ExitCode {
    if halfdome_plugin::run_standalone() {
        std::process::ExitCode::SUCCESS
    } else {
        std::process::ExitCode::FAILURE
    }
}
