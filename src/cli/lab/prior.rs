//! `arcpress lab prior`: fitting the prior to written programs, and measuring it.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::cli::{print, print_beside};
use crate::kit::{self, Challenge};
use crate::lab::prior::{self, Example, Measure};
use crate::lab::{corpus, settings};
use crate::program::prior::{Choice, FOLDS, Prior};
use crate::run::console;
use crate::value::bits::Bits;

#[derive(clap::Subcommand)]
pub(super) enum Tool {
    /// Count the choices that written programs make
    Fit {
        /// A folder with a file ID.txt for each task, at any depth
        programs: PathBuf,
        /// Where to write the counts; src/program/prior/counts.tsv is compiled in
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
    /// Show the bits of written programs, each under a prior fitted without its task's fold
    Measure {
        /// A folder with a file ID.txt for each task, at any depth
        programs: PathBuf,
        /// Also show what each kind of choice costs
        #[arg(long)]
        by_menu: bool,
    },
    /// Show each choice that written programs make, with its bits
    Show {
        /// A file ID.txt, or a folder of them
        programs: PathBuf,
        /// Use these counts instead of the built-in ones
        #[arg(long, value_name = "FILE")]
        counts: Option<PathBuf>,
    },
}

/// `inputs` are the files that the challenges came from.
pub(super) fn run(tool: Tool, challenges: &[Challenge], mut inputs: Vec<PathBuf>) -> Result<()> {
    let (Tool::Fit { programs, .. } | Tool::Measure { programs, .. } | Tool::Show { programs, .. }) = &tool;
    // A JSON file may be sealed.
    ensure!(!corpus::is_json(programs), "{}: the prior takes a folder, or a file ID.txt", programs.display());
    let entries = corpus::read(programs)?;
    let examples = corpus::examples(&entries, challenges)?;
    match tool {
        Tool::Fit { output, .. } => {
            inputs.extend(entries.iter().map(|entry| entry.path.clone()));
            kit::refuse_overwriting(&[&output], &inputs)?;
            kit::write_atomically(&output, prior::fitted(&examples).to_string().as_bytes())?;
            console::wrote(&output);
            print_beside(&[output], &format!("fitted to {} programs", examples.len()))
        }
        Tool::Measure { by_menu, .. } => print(&report(prior::cross_validated(&examples)?, by_menu)),
        Tool::Show { counts, .. } => {
            let given = counts.as_deref().map(settings::prior_in).transpose()?;
            let prior = given.as_ref().unwrap_or_else(|| Prior::compiled());
            examples.iter().try_for_each(|example| print(&itemised(prior, example)?))
        }
    }
}

fn itemised(prior: &Prior, Example { id, program, task }: &Example) -> Result<String> {
    let prior = prior.given(task);
    let total = prior.bits(program).with_context(|| prior::beyond_menus(id))?;
    let line = |(Choice { context, menu, chosen }, bits): (Choice, Bits)| {
        format!("\n{bits:>7.2}  {menu} {} {}: {chosen}", context.slot, context.parent)
    };
    let lines: String = prior.itemised(program).into_iter().flatten().map(line).collect();
    Ok(format!("{id:?}: {total:.1} bits{lines}"))
}

fn report(Measure { mut programs, menus }: Measure, by_menu: bool) -> String {
    programs.sort_by(Bits::total_cmp);
    let (count, median) = (programs.len(), programs[programs.len() / 2]);
    let mean = programs.iter().sum::<Bits>() / count as Bits;
    let mut text = format!("{count} programs in {FOLDS} folds: mean {mean:.2} bits, median {median:.2}");
    if by_menu {
        let mut menus: Vec<_> = menus.into_iter().collect();
        menus.sort_by(|(_, a), (_, b)| b.1.total_cmp(&a.1));
        text += "\nmenu                      choices  bits a program";
        for (menu, (choices, bits)) in menus {
            text += &format!("\n{menu:<24} {choices:>8} {:>15.2}", bits / count as Bits);
        }
    }
    text
}
