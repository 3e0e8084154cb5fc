//! Counters, which C has as structs of `uint64_t` in the order of their Rust fields.

use core::ffi::c_char;

use txkit_base::{Counters, MetricKind};

use crate::panic::guard;
use crate::pointers::{self, Out, OutArray};
use crate::status::{RANGE, Status, txk_detail};

/// It counts from 0 at the start, and only rises. Watch its rate.
pub const TXK_METRIC_TOTAL: u32 = 1;
/// It says how much there is now, and may fall. Watch its level.
pub const TXK_METRIC_GAUGE: u32 = 2;

/// One field of a struct of counters.
#[repr(C)]
pub struct txk_metric {
    /// The field's name. The string is static.
    pub name: *const c_char,
    /// Its value.
    pub value: u64,
    /// One of `TXK_METRIC_`. Later versions may add more.
    pub kind: u32,
}

/// A C struct that has the fields of `Rust`, as `tests/fields.rs` checks.
pub(crate) trait Mirrors {
    type Rust: Counters;
}

/// Fills the caller's version of the struct, with zeros in the fields that this library lacks.
pub(crate) unsafe fn put<C: Mirrors>(counters: *mut C, size: usize, found: C::Rust) -> Status {
    let fields = pointers::check_sized(counters, size)?;
    fields.write_bytes(0, size);
    for (at, metric) in found.metrics().take(size / 8).enumerate() {
        fields.cast::<u64>().add(at).write(metric.value);
    }
    Ok(())
}

/// The body of a `_counters_metrics` call.
pub(crate) unsafe fn list<C: Mirrors>(
    counters: *const C,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    guard(|| {
        pointers::check_sized(counters.cast_mut(), size)?;
        let (values, blank) = (
            pointers::inputs(counters.cast::<u64>(), size / 8)?,
            C::Rust::default(),
        );
        let found = blank
            .metrics()
            .zip(values)
            .map(|(metric, &value)| txk_metric {
                name: metric.c_name.as_ptr(),
                value,
                kind: if metric.kind == MetricKind::Total {
                    TXK_METRIC_TOTAL
                } else {
                    TXK_METRIC_GAUGE
                },
            });
        OutArray::new(metrics, capacity, count)?.set_all(found)
    })
}

/// The body of a `_counters_help` call.
pub(crate) unsafe fn help<C: Mirrors>(index: usize, words: *mut txk_detail) -> i32 {
    guard(|| {
        let metric = C::Rust::default().metrics().nth(index).ok_or(RANGE)?;
        Out::new(words)?.set(txk_detail::of(metric.help))
    })
}
