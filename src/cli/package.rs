//! `arcpress package`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::kit::is_stdout;
use crate::kit::package::{self, ARCHIVE, DATASET_FOLDER, KERNEL_FOLDER, MARGIN, Settings};
use crate::run::console;

const DEFAULT_COMPETITION: &str = "arc-prize-2026-arc-agi-2";
const CLOSED_COMPETITIONS: [&str; 3] = ["arc-prize-2024", "arc-prize-2025", DEFAULT_COMPETITION];

/// Write the dataset and the notebook to upload to Kaggle
#[derive(clap::Args)]
#[command(after_help = "Example:\n  arcpress package --user ada --binary \"$(scripts/build-static)\" -o dist")]
pub(super) struct Arguments {
    /// Your Kaggle account, as in kaggle.com/NAME
    #[arg(long, value_name = "NAME", value_parser = package::account_name)]
    user: String,
    /// The competition, as in kaggle.com/competitions/SLUG; the default has closed
    #[arg(long, value_name = "SLUG", value_parser = package::competition_slug)]
    #[arg(default_value = DEFAULT_COMPETITION)]
    competition: String,
    /// The competition's limit on a notebook's time; the solver gets 10 minutes less
    #[arg(long, value_name = "TIME", value_parser = limit, default_value = "12h")]
    limit: Duration,
    /// Kaggle's machine_shape, such as NvidiaL4: GPU shapes may have many more cores [default: the CPU machine]
    #[arg(long, value_name = "SHAPE", value_parser = package::machine_shape)]
    machine: Option<String>,
    /// Call the uploads NAME-binary and NAME-notebook
    #[arg(long, value_parser = package::upload_name, default_value = "arcpress")]
    name: String,
    /// A static x86-64 Linux build of arcpress [default: the wheel's, or this binary]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// The Python package's wheel, to put in the dataset for notebooks of your own
    #[arg(long, value_name = "FILE")]
    wheel: Option<PathBuf>,
    /// The folder to write into, or - for the zip alone on stdout
    #[arg(short, long, value_name = "DIR", default_value = "dist")]
    output: PathBuf,
}

fn limit(text: &str) -> Result<Duration> {
    let limit = humantime::parse_duration(text)?;
    ensure!(
        limit > MARGIN,
        "the notebook keeps {} spare, so the limit must be more",
        humantime::format_duration(MARGIN)
    );
    Ok(limit)
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { user, competition, limit, machine, name, binary, wheel, output } = arguments;
    let settings = Settings { user, name, competition, limit, machine };
    package::write(&settings, binary.as_deref(), wheel.as_deref(), &output)?.iter().for_each(console::warn);
    let steps = if is_stdout(&output) { String::new() } else { next_steps(&settings, &output)? };
    super::print_beside(&[&output], (closure_notice(&settings.competition) + &steps).trim_end())
}

/// Comments for a shell, like the steps that follow them.
fn closure_notice(competition: &str) -> String {
    if !CLOSED_COMPETITIONS.contains(&competition) {
        return String::new();
    }
    format!(
        "\
# {competition} has closed: no entry can be ranked or win a prize.
# You can still make a late submission if its page offers one, try the notebook here with scripts/rehearse,
# or package for another competition in this format with --competition SLUG.
"
    )
}

/// The commands to run, as text that can be pasted into a shell.
fn next_steps(settings: &Settings, folder: &Path) -> Result<String> {
    // A leading "./" keeps a folder's name from being read as a flag.
    let quoted = |name| shlex::try_quote(&Path::new(".").join(folder).join(name).to_string_lossy()).map(String::from);
    let (dataset_folder, kernel_folder) = (quoted(DATASET_FOLDER)?, quoted(KERNEL_FOLDER)?);
    let Settings { user, competition, .. } = settings;
    let (dataset, kernel) = (settings.dataset(), settings.kernel());
    Ok(format!(
        "\
# Packaged for {competition}. For the web page, use {ARCHIVE}. With Kaggle's client:
kaggle datasets create -p {dataset_folder}
# From the second time on: kaggle datasets version -p {dataset_folder} -m arcpress
kaggle datasets status {user}/{dataset} --format json
# Once that says ready, with the new version number (at first it may describe the previous version):
kaggle kernels push -p {kernel_folder}
kaggle kernels status {user}/{kernel}
# Once that says complete, with the version number that the push printed:
kaggle competitions submit {competition} -k {user}/{kernel} -v VERSION -f submission.json -m arcpress
"
    ))
}
