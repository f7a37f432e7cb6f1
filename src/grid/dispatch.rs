//! Runs hot loops on AVX2 where the CPU has it.
//!
//! A mask operation is a few instructions, far fewer than choosing between two versions of it would take. So the
//! operations are always inlined, and the choice is made around the loops that use them.

/// Evaluates an expression compiled for the best instruction set at hand. What it inlines is compiled so too.
///
/// The set has no fused multiply-add, so results are the same bit for bit on every CPU.
macro_rules! vectorised {
    ($kernel:expr) => {
        $crate::grid::dispatch::run(
            #[inline(always)]
            || $kernel,
        )
    };
}
pub(crate) use vectorised;

#[multiversion::multiversion(targets("x86_64+avx+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(crate) fn run<Result>(kernel: impl FnOnce() -> Result) -> Result {
    kernel()
}

/// The instruction set that [`vectorised`] code runs on here.
#[multiversion::multiversion(targets("x86_64+avx+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(crate) fn instruction_set() -> &'static str {
    if multiversion::target::target_cfg_f!(target_feature = "avx2") { "AVX2" } else { "baseline" }
}
