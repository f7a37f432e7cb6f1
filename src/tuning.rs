//! The search's constants. A `lab` build can set them at run time; in any other they are plain constants.

/// Declares constants that are read as `*NAME`.
#[cfg(not(feature = "lab"))]
macro_rules! tunable {
    ($($(#[$doc:meta])* $visibility:vis const $name:ident: $ty:ty = $value:expr;)+) => {
        $($(#[$doc])* $visibility const $name: $crate::tuning::Fixed<$ty> = $crate::tuning::Fixed($value);)+
    };
}

/// It is read just as the lab's lazy statics are, so that the same code compiles with either.
#[cfg(not(feature = "lab"))]
pub(crate) struct Fixed<Number>(pub Number);

#[cfg(not(feature = "lab"))]
impl<Number> std::ops::Deref for Fixed<Number> {
    type Target = Number;

    #[inline(always)]
    fn deref(&self) -> &Number {
        &self.0
    }
}

/// Declares constants that are read as `*NAME`.
#[cfg(feature = "lab")]
macro_rules! tunable {
    ($($(#[$doc:meta])* $visibility:vis const $name:ident: $ty:ty = $value:expr;)+) => {$(
        $(#[$doc])*
        $visibility static $name: std::sync::LazyLock<$ty> = std::sync::LazyLock::new(|| {
            $crate::tuning::setting(concat!(module_path!(), "::", stringify!($name))).unwrap_or($value)
        });
        inventory::submit!($crate::tuning::Constant {
            path: concat!(module_path!(), "::", stringify!($name)),
            usual: stringify!($value),
            accepts: |text| text.parse::<$ty>().is_ok(),
        });
    )+};
}

#[cfg(feature = "lab")]
pub(crate) use settable::{Constant, all, set, setting};
pub(crate) use tunable;

#[cfg(feature = "lab")]
mod settable {
    use std::collections::BTreeMap;
    use std::str::FromStr;
    use std::sync::{Mutex, PoisonError};

    use anyhow::{Result, bail, ensure};

    pub(crate) struct Constant {
        pub path: &'static str,
        pub usual: &'static str,
        pub accepts: fn(&str) -> bool,
    }

    inventory::collect!(Constant);

    static SETTINGS: Mutex<BTreeMap<&str, String>> = Mutex::new(BTreeMap::new());

    /// By path.
    pub(crate) fn all() -> Vec<&'static Constant> {
        let mut all: Vec<&Constant> = inventory::iter::<Constant>().collect();
        all.sort_by_key(|constant| constant.path);
        all
    }

    /// Sets the one constant whose path ends with `name`. It must not have been read yet.
    pub(crate) fn set(name: &str, value: &str) -> Result<()> {
        let named: Vec<&Constant> = all().into_iter().filter(|it| it.path.ends_with(&format!("::{name}"))).collect();
        let constant = match named[..] {
            [only] => only,
            [] => bail!("no constant is named {name:?}; `arcpress lab constants` lists them"),
            _ => bail!("{name} could be {}", named.iter().map(|it| it.path).collect::<Vec<_>>().join(" or ")),
        };
        ensure!((constant.accepts)(value), "{name} is a number such as {}, not {value:?}", constant.usual);
        SETTINGS.lock().unwrap_or_else(PoisonError::into_inner).insert(constant.path, value.to_owned());
        Ok(())
    }

    pub(crate) fn setting<Number: FromStr>(path: &str) -> Option<Number> {
        SETTINGS.lock().unwrap_or_else(PoisonError::into_inner).get(path)?.parse().ok()
    }
}

#[cfg(all(test, feature = "lab"))]
mod tests {
    use super::*;

    tunable! {
        const SET_IN_A_TEST: usize = 1;
        const LEFT_IN_A_TEST: f32 = 0.5;
    }

    #[test]
    fn a_constant_is_set_by_the_end_of_its_path() {
        assert!(set("SET_IN_A_TEST", "2.5").unwrap_err().to_string().contains("a number such as 1"));
        assert!(set("IN_A_TEST", "2").is_err());
        assert!(set("SLACK_BITS", "2").unwrap_err().to_string().contains(" or "));
        set("tests::SET_IN_A_TEST", "7").unwrap();
        assert_eq!((*SET_IN_A_TEST, *LEFT_IN_A_TEST), (7, 0.5));
    }
}
