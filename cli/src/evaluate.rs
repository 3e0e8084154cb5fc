//! Runs a line's operations in an interactive transaction.

use crate::answers::{Answer, Miss};
use crate::input::transaction::Operation;

/// The values of one line may take this much.
const MAX_ANSWER_BYTES: usize = 16 << 20;

pub(crate) trait Keys {
    type Error;

    fn get(&mut self, key: &[u8]) -> Result<Option<Vec<u8>>, Self::Error>;
    /// `None` deletes.
    fn set(&mut self, key: &[u8], value: Option<&[u8]>) -> Result<(), Self::Error>;
}

/// After a miss, the caller must discard the writes.
pub(crate) fn evaluate<K: Keys>(
    keys: &mut K,
    operations: &[Operation],
) -> Result<Answer, K::Error> {
    let (mut values, mut bytes) = (Vec::new(), 0);
    let failed = |verb, key, found: Option<Vec<u8>>, cause| {
        let found = found.map(|found| format!("{:.256}", String::from_utf8_lossy(&found)));
        Ok(Err(Miss::Failed(format!(
            "{verb} {key}: found {}{cause}",
            serde_json::json!(found)
        ))))
    };
    for operation in operations {
        match operation {
            Operation::Put(key, value) => keys.set(key.as_bytes(), Some(value.as_bytes()))?,
            Operation::Del(key) => keys.set(key.as_bytes(), None)?,
            Operation::Get(key) => {
                let value = keys.get(key.as_bytes())?;
                bytes += value.as_ref().map_or(0, Vec::len);
                if bytes > MAX_ANSWER_BYTES {
                    return Ok(Err(Miss::Error(format!(
                        "the values take more than the limit of {MAX_ANSWER_BYTES} bytes"
                    ))));
                }
                values.push(value);
            }
            Operation::Check(key, wanted) => match keys.get(key.as_bytes())? {
                Some(found) if found == wanted.as_bytes() => {}
                found => return failed("check", key, found, ""),
            },
            Operation::Add(key, amount) => {
                let found = keys.get(key.as_bytes())?;
                let old = found.as_ref().map_or(Some(0), |found| {
                    str::from_utf8(found).ok()?.parse::<i64>().ok()
                });
                let sum = match old.map(|old| old.checked_add(*amount)) {
                    Some(Some(sum)) => sum.to_string().into_bytes(),
                    Some(None) => {
                        return failed("add", key, found, "; the sum does not fit in 64 bits");
                    }
                    None => {
                        return failed(
                            "add",
                            key,
                            found,
                            "; the value is not a 64-bit decimal number",
                        );
                    }
                };
                keys.set(key.as_bytes(), Some(&sum))?;
                values.push(Some(sum));
            }
        }
    }
    Ok(Ok(values))
}
