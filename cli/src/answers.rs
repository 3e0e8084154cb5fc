//! What `exec` prints: one JSON line for each transaction.

use std::io::{self, Write};

use serde_json::json;

use crate::error::Error;

/// Why a line did not commit.
#[derive(Clone)]
pub(crate) enum Miss {
    /// It ran, and its own conditions stopped it.
    Failed(String),
    /// It changed nothing.
    Error(String),
    /// It may have committed.
    Unknown(String),
}

impl Miss {
    pub(crate) fn new(may_have_committed: bool, cause: String) -> Self {
        if may_have_committed {
            Self::Unknown(cause)
        } else {
            Self::Error(cause)
        }
    }
}

/// The values of a line's gets and adds.
pub(crate) type Answer = Result<Vec<Option<Vec<u8>>>, Miss>;

#[derive(Default)]
pub(crate) struct Answers {
    faults: u64,
}

impl Answers {
    /// A value that is not UTF-8 is given as an array of its bytes, as the line has committed.
    pub(crate) fn print(&mut self, line: u64, answer: Answer) -> Result<(), Error> {
        let miss =
            |status, cause| json!({ "status": status, "error": format!("line {line}: {cause}") });
        self.faults += u64::from(matches!(answer, Err(Miss::Error(_) | Miss::Unknown(_))));
        let text = |bytes| {
            String::from_utf8(bytes).map_or_else(|error| json!(error.into_bytes()), Into::into)
        };
        let answer = match answer {
            Ok(values) => {
                json!({ "status": "committed", "values": values.into_iter().map(|value| value.map(text)).collect::<Vec<_>>() })
            }
            Err(Miss::Failed(cause)) => miss("failed", cause),
            Err(Miss::Error(cause)) => miss("error", cause),
            Err(Miss::Unknown(cause)) => miss("unknown", cause),
        };
        let written = io::stdout().write_all(format!("{answer}\n").as_bytes());
        written.map_err(|error| {
            Error::failed(format!(
                "standard output: {error}; line {line} ended as {}",
                answer["status"]
            ))
        })
    }

    pub(crate) fn finish(self, input: &str) -> Result<(), Error> {
        match self.faults {
            0 => Ok(()),
            faults => Err(Error::failed(format!(
                "{input}: {faults} of the lines did not commit, or may not have"
            ))),
        }
    }
}
