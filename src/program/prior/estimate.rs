//! How a choice is counted, and how counts become the probabilities of a menu.
//!
//! The registry's shares are refined by three rows of counts, each narrower than the last. Then every hint leans on the
//! result by itself, since rows for hints together would be nearly empty. The constants were chosen by cross-validation,
//! which changes little around them.

use super::choices::{Choice, Context};
use super::counts::Counts;
use super::grammar::Production;
use super::menu::{Entries, Menu, normalise};
use super::survey::Survey;
use crate::value::Type;
use crate::value::bits::Bits;

/// What each entry of a row hands back to the wider row: most that were seen once are not seen again.
const DISCOUNT: f32 = 0.8;
/// The wider row weighs as much as this many choices.
const WIDER_CHOICES: f32 = 5.0;
/// The same for colours, in offers. A role is offered far more often than it is chosen.
const WIDER_OFFERS: f32 = 10.0;
/// Added to how often a hint saw a production and to how often that was expected, so that few cases say little.
const HINT_DOUBT: f32 = 0.5;
/// A hint's row is kept if it saves this much, and a bit for each entry. The rest would make the file seven times larger.
const HINT_BITS: Bits = 3.0;
/// Added to the probability of what the slot held last time, since a program's clauses tend to be alike.
const ECHO: f32 = 0.15;

const COLORS: Menu = Menu::Constant(Type::COLOR);

/// The keys of the rows that a choice backs off through, the widest first.
fn levels(context: Context, menu: Menu) -> [String; 3] {
    [widest(context, menu), format!("{} {}", widest(context, menu), context.slot), narrowest(context, menu)]
}

fn widest(context: Context, menu: Menu) -> String {
    format!("{menu}{}", if context.is_of_grid { "OfGrid" } else { "" })
}

fn narrowest(context: Context, menu: Menu) -> String {
    format!("{} {} {}", widest(context, menu), context.slot, context.parent)
}

/// The keys of the narrowest row's parts, one for each hint that is given.
fn hinted(narrowest: &str, context: Context, survey: &Survey) -> Vec<String> {
    let local = context.hints.named().map(|(name, hint)| format!("{narrowest} {name}={hint}"));
    local.chain(survey.hints.iter().map(|hint| format!("{narrowest} {hint}"))).collect()
}

fn offers(key: &str) -> String {
    format!("{key} offered")
}

impl Counts {
    pub fn learn(&mut self, Choice { context, menu, chosen }: Choice, survey: &Survey) {
        let levels = levels(context, menu);
        if let (COLORS, Production::Value(_, color)) = (menu, chosen) {
            for key in levels {
                survey.roles.iter().for_each(|role| _ = self.add(offers(&key), role));
                self.add(key, &survey.roles[color as usize]);
            }
        } else if menu.is_fitted() {
            let name = chosen.to_string();
            hinted(&levels[2], context, survey).into_iter().for_each(|key| _ = self.add(key, &name));
            // A wider row is asked only about what is new to a narrower one, so it counts just that.
            for key in levels.into_iter().rev() {
                if self.add(key, &name) > 1 {
                    break;
                }
            }
        }
    }

    /// Drops the rows of hints that say little more than the row which they are part of.
    pub fn prune(&mut self) {
        self.retain(|counts, key| {
            let Some((whole, _)) = key.rsplit_once(' ').filter(|(_, last)| last.contains('=')) else { return true };
            let [own, all] = [key, whole].map(|key| counts.row(key).iter().map(|entry| entry.1 as f32).sum::<f32>());
            let saved = |(name, count): &(String, u32)| {
                *count as f32 * (*count as f32 / own * all / counts.count(whole, name) as f32).log2() - 1.0
            };
            counts.row(key).iter().map(saved).sum::<Bits>() >= HINT_BITS
        });
    }

    /// Whether the probabilities in `context` are those of its slot under any parent.
    pub fn is_silent(&self, context: Context, menu: Menu) -> bool {
        let has_constants = || matches!(menu, Menu::Constant(_)) && !context.parent.listed(context.slot).is_empty();
        context.hints.last.is_none() && self.row(&narrowest(context, menu)).is_empty() && !has_constants()
    }

    /// One for each of the menu's `entries`.
    pub fn probabilities(&self, context: Context, menu: Menu, entries: &Entries, survey: &Survey) -> Vec<f32> {
        let (mut chances, levels) = (entries.shares.clone(), levels(context, menu));
        let place = |production| entries.productions.iter().position(|&it| it == production);
        if menu == COLORS {
            levels.iter().for_each(|key| self.rate_roles(key, survey, &mut chances));
        } else if menu.is_fitted() {
            let [widest, wider, narrowest] = &levels;
            [widest, wider].into_iter().for_each(|key| refine(&mut chances, &self.offered(key, entries)));
            // The constants that the registry lists for a slot get as much again as all have.
            if let Menu::Constant(ty) = menu {
                let listed = context.parent.listed(context.slot);
                let places = listed.iter().filter_map(|&fact| place(Production::Value(ty, fact)));
                places.for_each(|place| chances[place] += 1.0 / listed.len() as f32);
                normalise(&mut chances);
            }
            if !self.row(narrowest).is_empty() {
                refine(&mut chances, &self.offered(narrowest, entries));
                let unhinted = chances.clone();
                for key in hinted(narrowest, context, survey).iter().filter(|key| !self.row(key).is_empty()) {
                    lean(&mut chances, &unhinted, &self.offered(key, entries));
                }
            }
        }
        normalise(&mut chances);
        if let (Menu::Term(_), Some(last)) = (menu, context.hints.last.and_then(place)) {
            chances[last] += ECHO;
            normalise(&mut chances);
        }
        chances
    }

    /// A row's count for each entry. What the menu does not offer, such as a primitive that is gone, is left out.
    fn offered(&self, key: &str, entries: &Entries) -> Vec<f32> {
        let mut counts = vec![0.0; entries.productions.len()];
        for (name, count) in self.row(key) {
            entries.places.get(name).into_iter().for_each(|&place| counts[place] = *count as f32);
        }
        counts
    }

    /// Moves each colour's rate towards how often a colour of its role was chosen, of the times that there was one.
    fn rate_roles(&self, key: &str, survey: &Survey, rates: &mut [f32]) {
        let offers = offers(key);
        for (rate, role) in rates.iter_mut().zip(&survey.roles) {
            let [chosen, offered] = [key, &offers].map(|key| self.count(key, role) as f32);
            *rate = (chosen + WIDER_OFFERS * *rate) / (offered + WIDER_OFFERS);
        }
    }
}

/// From the probabilities of a wider row to those of the row that has `counts`.
fn refine(chances: &mut [f32], counts: &[f32]) {
    let total = WIDER_CHOICES + counts.iter().sum::<f32>();
    let handed_back = WIDER_CHOICES + DISCOUNT * counts.iter().filter(|&&count| count > 0.0).count() as f32;
    for (chance, count) in chances.iter_mut().zip(counts) {
        *chance = ((count - DISCOUNT).max(0.0) + handed_back * *chance) / total;
    }
}

/// Weighs by how much more often than expected a hint saw each production. Hints overlap, so each counts half.
fn lean(weights: &mut [f32], unhinted: &[f32], counts: &[f32]) {
    let total: f32 = counts.iter().sum();
    for ((weight, chance), count) in weights.iter_mut().zip(unhinted).zip(counts) {
        *weight *= ((count + HINT_DOUBT) / (total * chance + HINT_DOUBT)).sqrt();
    }
}
