//! One key of a write.

use crate::pointers::{self, txk_bytes};
use crate::status::{Status, flag};

/// One key of a write.
#[repr(C)]
pub struct txk_change {
    /// The key.
    pub key: txk_bytes,
    /// Its new value.
    pub value: txk_bytes,
    /// 1 to delete the key, which leaves `value` unread; else 0.
    pub is_delete: u32,
}

/// A key, and its value or `None` to delete it.
type Pair<'a> = (&'a [u8], Option<&'a [u8]>);

impl txk_change {
    #[inline]
    unsafe fn get<'a>(&self) -> Status<Pair<'a>> {
        let value = if flag(self.is_delete)? {
            None
        } else {
            Some(self.value.get()?)
        };
        Ok((self.key.get()?, value))
    }
}

/// Checks every change of an array, and then gives them.
#[inline]
pub(crate) unsafe fn pairs<'a>(
    changes: *const txk_change,
    count: usize,
) -> Status<impl Iterator<Item = Pair<'a>> + Clone> {
    let changes = pointers::inputs::<'a>(changes, count)?;
    let pairs = changes.iter().map(|change| change.get());
    pairs.clone().try_for_each(|pair| pair.map(drop))?;
    Ok(pairs.map(Result::unwrap_or_default))
}
