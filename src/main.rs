//! The `mar64` command. The assembler itself is the library.

mod cli;
mod lsp;

fn main() -> std::process::ExitCode {
    cli::run(std::env::args_os().skip(1).collect())
}
