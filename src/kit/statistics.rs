//! How much of a score, or of the difference between two, may be down to the choice of tasks.

/// The 97.5th percentile of the normal distribution.
const Z: f64 = 1.959_964;

/// Wilson's 95% interval for a mean of `count` shares from 0 to 1.
///
/// It takes each share to be 0 or 1. Shares in between vary less, so for them it errs on the wide side.
pub(crate) fn interval_95(mean: f64, count: usize) -> [f64; 2] {
    let count = count as f64;
    let pull = Z * Z / count;
    let reach = Z * (mean * (1.0 - mean) / count + pull / (4.0 * count)).sqrt();
    [-reach, reach].map(|offset| ((mean + pull / 2.0 + offset) / (1.0 + pull)).clamp(0.0, 1.0))
}

/// The exact two-sided sign test: the chance of a split at least this uneven, were a win as likely as a loss.
pub(crate) fn sign_test(won: usize, lost: usize) -> f64 {
    let changed = (won + lost) as f64;
    // In logarithms, since a half to the power of a thousand tasks is near the end of `f64`.
    let mut log_chance = changed * 0.5_f64.ln();
    let mut tail = 0.0;
    for fewer in (0..=won.min(lost)).map(|count| count as f64) {
        tail += log_chance.exp();
        log_chance += ((changed - fewer) / (fewer + 1.0)).ln();
    }
    (2.0 * tail).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_are_wilsons() {
        let rounded = |mean, count| interval_95(mean, count).map(|bound| format!("{bound:.4}"));
        assert_eq!(rounded(0.5, 100), ["0.4038", "0.5962"]);
        assert_eq!(rounded(0.0, 20), ["0.0000", "0.1611"]);
        assert_eq!(rounded(1.0, 20), ["0.8389", "1.0000"]);
    }

    #[test]
    fn the_sign_test_is_twice_the_binomial_tail() {
        for (won, lost, chance) in [(0, 0, 1.0), (3, 3, 1.0), (6, 0, 2.0 / 64.0), (2, 8, 112.0 / 1024.0)] {
            assert!((sign_test(won, lost) - chance).abs() < 1e-12, "{won} to {lost}");
        }
        // Two standard deviations from even, by the normal approximation with its continuity correction.
        assert!((sign_test(5100, 4900) - 0.0466).abs() < 1e-4);
    }
}
