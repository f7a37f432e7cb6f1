//! The paper's parameters, by the paper's names.

use std::str::FromStr;

use anyhow::{Result, anyhow, bail};

use crate::program::machine::Sampling;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parameters {
    /// Descriptions sampled in a parse.
    pub n_p: usize,
    /// Descriptions kept from a parse.
    pub k_p: usize,
    /// Descriptions sampled in a generation.
    pub n_g: usize,
    /// Descriptions kept from a generation.
    pub k_g: usize,
    /// The largest expression, in symbols.
    pub s_e: usize,
    /// Expressions indexed for each variable.
    pub n_e: usize,
    /// Transitions evaluated from a model.
    pub k_t: usize,
    /// Children of a node in the search tree.
    pub k_c: usize,
    /// Attempts within which a model must be right.
    pub k: usize,
    /// The rehearsal factor: the weight of the data against the model.
    pub alpha: f32,
    /// Pure decompositions that may wrap a transition.
    pub s_d: usize,
    /// UCB1's exploration constant.
    pub c: f32,
    pub testcheck: bool,
    pub pruning: bool,
    /// One greedy descent instead of the tree search.
    pub greedy: bool,
    /// The weight against the data of the functions that expressions call. The paper has none.
    pub beta: f32,
    /// Whether expressions may call our functions as well as the paper's.
    pub all_functions: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Parameters {
            n_p: 100,
            k_p: 3,
            n_g: 3,
            k_g: 3,
            s_e: 6,
            n_e: 1000,
            k_t: 100,
            k_c: 3,
            k: 2,
            alpha: 100.0,
            s_d: 1,
            c: std::f32::consts::SQRT_2,
            testcheck: true,
            pruning: true,
            greedy: false,
            beta: 0.0,
            all_functions: false,
        }
    }
}

impl Parameters {
    pub const NAMES: &str = "n_p, k_p, n_g, k_g, s_e, n_e, k_t, k_c, k, alpha, s_d, c, testcheck, pruning, greedy";

    pub(super) fn sampling(&self) -> Sampling {
        Sampling { n_p: self.n_p, k_p: self.k_p, n_g: self.n_g, k_g: self.k_g }
    }

    /// Variant 0 is these parameters, and variant 1 a quicker search with few expressions. The others search wider
    /// in different ways, so that one task can fill many cores.
    pub(super) fn variant(&self, variant: u32) -> Parameters {
        let Some(variant) = variant.checked_sub(1) else { return self.clone() };
        let digit = |place: u32| (variant / 3u32.pow(place) % 3) as usize;
        Parameters {
            n_e: (self.n_e / 5).max(1) * [1, 5, 15][digit(0)],
            k_p: self.k_p + digit(0),
            c: self.c / [16.0, 1.0, 256.0][digit(1)],
            k_c: self.k_c + 2 * digit(1) + variant as usize / 27,
            alpha: self.alpha / [1.0, 10.0, 50.0][digit(2)],
            ..self.clone()
        }
    }

    /// With what we add to the paper's search.
    pub fn beyond_the_paper(&self) -> Parameters {
        Parameters { beta: 0.3, all_functions: true, ..self.clone() }
    }

    /// Sets one parameter, as in `--set NAME=VALUE`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let flag = || value.parse().map_err(|_| anyhow!("{name} is true or false, not {value:?}"));
        match name.to_ascii_lowercase().as_str() {
            "n_p" => self.n_p = within(name, value, 1, 10_000)?,
            "k_p" => self.k_p = within(name, value, 1, 32)?,
            "n_g" => self.n_g = within(name, value, 1, 100)?,
            "k_g" => self.k_g = within(name, value, 1, 100)?,
            "s_e" => self.s_e = within(name, value, 1, 20)?,
            "n_e" => self.n_e = within(name, value, 1, 100_000)?,
            "k_t" => self.k_t = within(name, value, 1, 100_000)?,
            "k_c" => self.k_c = within(name, value, 1, 100)?,
            "k" => self.k = within(name, value, 1, 100)?,
            "alpha" => self.alpha = within(name, value, 0.01, 1e6)?,

            "s_d" => self.s_d = within(name, value, 0, 3)?,
            "c" => self.c = within(name, value, 0.0, 100.0)?,
            "testcheck" => self.testcheck = flag()?,
            "pruning" => self.pruning = flag()?,
            "greedy" => self.greedy = flag()?,
            _ => bail!("no parameter is named {name:?}; there are {}", Parameters::NAMES),
        }
        Ok(())
    }
}

fn within<Number: FromStr + PartialOrd + std::fmt::Display>(
    name: &str,
    text: &str,
    low: Number,
    high: Number,
) -> Result<Number> {
    let number = text.parse().ok().filter(|number| low <= *number && *number <= high);
    number.ok_or_else(|| anyhow!("{name} is a number from {low} to {high}, not {text:?}"))
}
