//! Copies settings between a C config and its Rust one.

use crate::status::{Detail, Status, TXK_E_RANGE, flag};

/// A Rust setting that C has as a `C`.
pub(crate) trait Setting<C>: Sized {
    fn to_c(&self) -> C;

    fn from_c(value: C, name: &str, detail: Detail) -> Status<Self>;
}

macro_rules! numbers {
    ($c:ty: $($rust:ty)*) => {
        $(impl Setting<$c> for $rust {
            fn to_c(&self) -> $c {
                <$c>::try_from(*self).unwrap_or(<$c>::MAX)
            }

            fn from_c(value: $c, name: &str, detail: Detail) -> Status<Self> {
                detail.fit(value, name)
            }
        })*

        impl Setting<$c> for bool {
            fn to_c(&self) -> $c {
                (*self).into()
            }

            fn from_c(value: $c, name: &str, detail: Detail) -> Status<Self> {
                flag(value).map_err(|_| detail.fail(TXK_E_RANGE, format_args!("{name} must be 0 or 1")))
            }
        }
    };
}
numbers!(u32: u8 u16 u32 usize);
numbers!(u64: u8 u16 u32 u64 usize);

/// Makes both copies from one list of fields: `From<&Rust>`, and a method `apply`.
///
/// A C field that is not listed does not compile, and `tests/fields.rs` finds a Rust field that C
/// lacks. `name in part` is `part.name` in Rust. What follows `else` gives the C fields that the
/// caller of `apply` sees to.
macro_rules! settings {
    ($c:ty => $rust:ty { $($field:ident $(in $part:ident)?),+ $(,)? }
        $(else |$whole:ident| { $($other:ident: $value:expr),+ $(,)? })?
    ) => {
        impl From<&$rust> for $c {
            fn from(config: &$rust) -> Self {
                $(let $whole = config;)?
                Self {
                    struct_size: 0,
                    $($field: $crate::settings::Setting::to_c(&config$(.$part)?.$field),)+
                    $($($other: $value,)+)?
                }
            }
        }

        impl $c {
            fn apply(&self, config: &mut $rust, detail: Detail) -> Status {
                $(config$(.$part)?.$field =
                    $crate::settings::Setting::from_c(self.$field, stringify!($field), detail)?;)+
                Ok(())
            }
        }
    };
}
pub(crate) use settings;
