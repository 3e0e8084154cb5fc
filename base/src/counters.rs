//! Counters for monitoring, which every protocol reports in the same form.

use core::ffi::CStr;
use core::fmt;

/// How a counter's value moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MetricKind {
    /// It counts from 0 at the start, and only rises. Watch its rate.
    Total,
    /// It says how much there is now, and may fall. Watch its level.
    Gauge,
}

/// One field of a struct of [`Counters`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metric {
    /// The field's name.
    pub name: &'static str,
    /// The same, for C.
    pub c_name: &'static CStr,
    /// How it moves.
    pub kind: MetricKind,
    /// Its value.
    pub value: u64,
    /// The field's documentation, as one line.
    pub help: &'static str,
}

impl Metric {
    /// For [`counters!`](crate::counters): `c_name` is `name` and a zero byte.
    #[doc(hidden)]
    pub const fn declare(name: &'static str, c_name: &'static str, kind: MetricKind) -> Self {
        let Ok(c_name) = CStr::from_bytes_with_nul(c_name.as_bytes()) else {
            panic!("the name has no terminator")
        };
        Self {
            name,
            c_name,
            kind,
            value: 0,
            help: "",
        }
    }
}

/// A struct of `u64` counters. It also displays as `name=value` pairs, and can be summed.
pub trait Counters: Copy + Default + fmt::Display + core::iter::Sum {
    /// Every field, in the order of the struct. Later versions only add to the end.
    fn metrics(&self) -> impl ExactSizeIterator<Item = Metric> + Clone + use<Self>;

    /// What the totals have gained since `earlier`, with the gauges as they are now.
    #[must_use]
    fn since(&self, earlier: &Self) -> Self;
}

/// Declares a struct of [`Counters`], with a [`MetricKind`] in place of each field's type.
///
/// ```
/// use txkit_base::{Counters, MetricKind, counters};
///
/// counters! {
///     /// What a queue has done.
///     pub struct QueueCounters {
///         /// Items taken in.
///         pushed: Total,
///         /// Items held now.
///         waiting: Gauge,
///     }
/// }
///
/// let earlier = QueueCounters { pushed: 5, waiting: 4 };
/// let now = QueueCounters { pushed: 7, waiting: 1 };
/// assert_eq!(now.since(&earlier).to_string(), "pushed=2 waiting=1");
/// assert_eq!([earlier, now].into_iter().sum::<QueueCounters>().to_string(), "pushed=12 waiting=5");
///
/// let last = now.metrics().last().unwrap();
/// assert_eq!((last.name, last.c_name), ("waiting", c"waiting"));
/// assert_eq!((last.kind, last.value), (MetricKind::Gauge, 1));
/// assert_eq!(last.help, "Items held now.");
/// ```
#[macro_export]
macro_rules! counters {
    (@help doc = $line:expr) => { $line };
    (@help $($other:tt)*) => { "" };
    (
        $(#[$about:meta])*
        $visibility:vis struct $name:ident {
            $($(#[$($field_about:tt)*])* $field:ident: $kind:ident,)+
        }
    ) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        $visibility struct $name {
            $($(#[$($field_about)*])* $visibility $field: u64,)+
        }

        impl $crate::Counters for $name {
            fn metrics(&self) -> impl ExactSizeIterator<Item = $crate::Metric> + Clone + use<> {
                [$({
                    let mut metric = const {
                        let c_name = concat!(stringify!($field), "\0");
                        let kind = $crate::MetricKind::$kind;
                        let mut metric = $crate::Metric::declare(stringify!($field), c_name, kind);
                        metric.help = concat!($($crate::counters!(@help $($field_about)*)),*).trim_ascii();
                        metric
                    };
                    metric.value = self.$field;
                    metric
                },)+]
                .into_iter()
            }

            fn since(&self, earlier: &Self) -> Self {
                Self {
                    $($field: match $crate::MetricKind::$kind {
                        $crate::MetricKind::Total => self.$field.saturating_sub(earlier.$field),
                        _ => self.$field,
                    },)+
                }
            }
        }

        impl ::core::iter::Sum for $name {
            fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
                all.fold(Self::default(), |sum, next| Self {
                    $($field: sum.$field.saturating_add(next.$field),)+
                })
            }
        }

        impl ::core::fmt::Display for $name {
            fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::Counters::metrics(self).enumerate().try_for_each(|(at, metric)| {
                    let space = if at == 0 { "" } else { " " };
                    write!(out, "{space}{}={}", metric.name, metric.value)
                })
            }
        }
    };
}
