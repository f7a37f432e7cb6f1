//! The two ends of an order. Whatever picks an extreme takes one of these, instead of coming in two versions.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum End {
    Most,
    Least,
}

impl End {
    pub const BOTH: [End; 2] = [End::Most, End::Least];

    /// A factor that makes numbers at this end the greatest.
    pub fn sign(self) -> i64 {
        if self == End::Most { 1 } else { -1 }
    }

    pub fn name(self) -> &'static str {
        if self == End::Most { "most" } else { "least" }
    }
}
