//! The signs that speak for or against an answer, and what each weighs.

use std::sync::OnceLock;

use super::measures::Straying;
use crate::value::bits::Bits;

const FITTED: &[(&str, f32)] = include!(concat!(env!("OUT_DIR"), "/weights.rs"));

static IN_USE: OnceLock<Weights> = OnceLock::new();

/// What is known of one answer. "None of these" has no signs, and so odds of one.
#[derive(Clone, Default)]
pub(crate) struct Signs {
    /// The price of its best program, with the corrections that the demonstrations need.
    pub bits: Bits,
    /// The least such price among its rivals and itself. With it, price can count for more between rivals than
    /// against "none of these".
    pub least_bits: Bits,
    /// How much dearer that program is than the best for any rival, with its doubts counted as bits. The first few
    /// bits tell the most, which prices alone do not show.
    pub lag: Bits,
    /// How many times longer that program is under the prior than its price, in doublings.
    pub oddity: f32,
    /// The length of its likeliest program under the prior, and how much longer that is than any rival's.
    pub prior_bits: Bits,
    pub prior_lag: Bits,
    pub unfit: bool,
    /// The corrections that its best program needs.
    pub misfit: Bits,
    /// The cases that this program never met before.
    pub surprises: usize,
    /// The outputs that this program prefers to the answer.
    pub passed_over: usize,
    /// The families of laws that the answer breaks.
    pub laws: usize,
    /// See `novelty`.
    pub novelties: usize,
    pub discord: f32,
    pub disproportion: f32,
    pub neglects: bool,
    pub straying: Straying,
    /// Whether it is its input. A demonstration's output may be, but a test's hardly ever is.
    pub idle: bool,
    /// What the job of that program visited. The best of so many saves their logarithm in bits by chance.
    pub tries: u64,
    /// The bits that the demonstrations leave to explain. The more there are, the less a fit is luck.
    pub evidence: Bits,
    /// For each searcher, whether it has a fitting program for the answer.
    pub searchers: [bool; 3],
    /// Whether its best program is from `layers`, whose prices make too little of what a stack can learn by heart.
    pub stacked: bool,
    /// The fitting programs that prefer the answer. Here and for `searchers`, those with one idea count once.
    pub votes: usize,
    /// All the programs that prefer it: near misses too, and those of jobs that saw the task turned or recoloured.
    pub finds: usize,
    /// The different fitting programs that `rules` has met for it, and the most for any rival. An accident can seldom
    /// be said in many ways. Only their ratio counts, since both grow with time.
    pub wordings: u64,
    pub most_wordings: u64,
    /// The mean share of its changes to the input that its rivals make too.
    pub consensus: f32,
    /// The mean of `laws` over its best program's answers to the other test inputs, or its own if there are none.
    pub laws_elsewhere: f32,
    /// The same for `idle`.
    pub idle_elsewhere: f32,
    /// In how many of the eight turns of the input its best program gives it, if those were tried.
    pub agreeing: Option<u8>,
    /// Whether no program gives it for the input as it is.
    pub turned: bool,
}

impl Signs {
    /// In the order of [`Weights::NAMES`].
    pub fn values(&self) -> [f32; Weights::NAMES.len()] {
        let doublings = |amount: f32| (1.0 + amount).log2();
        let [decompose, layers, rules] = self.searchers.map(f32::from);
        [
            1.0,
            doublings(self.bits),
            doublings(self.least_bits),
            self.unfit.into(),
            self.surprises.min(3) as f32,
            self.passed_over as f32,
            self.laws as f32,
            doublings(self.novelties as f32),
            self.disproportion.min(2.0),
            doublings(self.evidence),
            decompose,
            layers,
            rules,
            self.stacked.into(),
            doublings(self.votes as f32),
            self.consensus,
            self.laws_elsewhere,
            doublings(self.finds as f32),
            self.neglects.into(),
            self.idle.into(),
            doublings((self.evidence - self.bits - doublings(self.tries as f32)).max(0.0)),
            doublings(self.lag),
            self.idle_elsewhere,
            self.oddity,
            if self.wordings == 0 { 0.0 } else { (self.wordings as f32 / self.most_wordings as f32).log2() },
            doublings(self.prior_lag),
            doublings(self.misfit),
            self.discord,
            doublings(self.straying.constants as f32),
            doublings(self.straying.distance),
            self.agreeing.map_or(0.0, |turns| f32::from(turns) / 8.0 - 0.5),
            self.turned.into(),
        ]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Weights(pub [f32; Weights::NAMES.len()]);

impl Weights {
    pub const NAMES: [&str; 32] = [
        "answer",
        "bits",
        "least_bits",
        "unfit",
        "surprises",
        "passed_over",
        "laws",
        "novelties",
        "disproportion",
        "evidence",
        "decompose",
        "layers",
        "rules",
        "stacked",
        "votes",
        "consensus",
        "laws_elsewhere",
        "finds",
        "neglects",
        "idle",
        "margin",
        "lag",
        "idle_elsewhere",
        "oddity",
        "wordings",
        "prior_lag",
        "misfit",
        "discord",
        "constants",
        "straying",
        "steadiness",
        "turned",
    ];

    /// Those that were compiled in, unless the lab has put others in their place.
    pub fn fitted() -> Weights {
        *IN_USE.get_or_init(|| Weights(std::array::from_fn(|sign| FITTED[sign].1)))
    }

    /// It has no effect once weights are in use.
    #[cfg(feature = "lab")]
    pub fn install(self) {
        IN_USE.get_or_init(|| self);
    }

    /// From a table such as `weights.tsv`.
    #[cfg(any(test, feature = "lab"))]
    pub fn read(table: &str) -> anyhow::Result<Weights> {
        use anyhow::Context;
        let mut weights = [None; Weights::NAMES.len()];
        let lines = (1..).zip(table.lines());
        for (number, line) in lines.filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#')) {
            let row = line.trim().split_once(char::is_whitespace).and_then(|(name, value)| {
                let weight = value.trim().parse::<f32>().ok().filter(|weight| weight.is_finite())?;
                Some((Weights::NAMES.iter().position(|&sign| sign == name)?, weight))
            });
            let (sign, weight) = row.with_context(|| format!("line {number}: expected a sign, a tab and a number"))?;
            weights[sign] = Some(weight);
        }
        match weights.iter().position(Option::is_none) {
            Some(sign) => anyhow::bail!("the sign {} has no weight", Weights::NAMES[sign]),
            None => Ok(Weights(weights.map(Option::unwrap_or_default))),
        }
    }

    /// For each of some rival answers, the chance that it is the right one. What is left is the chance that none is.
    pub fn chances<'a>(&self, rivals: impl Iterator<Item = &'a Signs>) -> Vec<f32> {
        let log_odds =
            |signs: &Signs| signs.values().iter().zip(self.0).map(|(sign, weight)| sign * weight).sum::<f32>();
        let odds: Vec<f64> = rivals.map(|signs| f64::from(log_odds(signs)).exp()).collect();
        let total = 1.0 + odds.iter().sum::<f64>();
        odds.into_iter().map(|odds| (odds / total) as f32).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_is_read_whole_or_not_at_all() {
        let table = include_str!("weights.tsv");
        assert_eq!(Weights::read(table).unwrap().0, Weights::fitted().0);
        let error = |table: &str| Weights::read(table).err().unwrap().to_string();
        assert_eq!(error(&table.replace("\nlag\t", "\n# ")), "the sign lag has no weight");
        assert_eq!(error("# signs\nbits\tmany"), "line 2: expected a sign, a tab and a number");
    }

    #[test]
    fn the_table_has_every_sign_in_order() {
        assert_eq!(FITTED.iter().map(|row| row.0).collect::<Vec<_>>(), Weights::NAMES);
    }
}
