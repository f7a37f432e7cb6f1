//! `arcpress completions`.

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(arcpress completions bash)
  arcpress completions fish > ~/.config/fish/completions/arcpress.fish")]
pub(super) struct Arguments {
    /// The shell to complete for
    shell: Shell,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Cli::command(), "arcpress", &mut script);
    super::print(String::from_utf8(script)?.trim_end())
}
