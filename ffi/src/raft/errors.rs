//! The status for each of the crate's errors.

use raft_batch::backup::Refusal;
use raft_batch::{MembershipError, ProposeError, RecoverError, WriteError};

use crate::status::{
    Code, TXK_E_CHANGING, TXK_E_FULL, TXK_E_GAP, TXK_E_MALFORMED, TXK_E_NOT_LEADER,
    TXK_E_NOT_VOTER, TXK_E_OTHER_CLUSTER, TXK_E_STATE, TXK_E_STORE_FULL, TXK_E_TOO_LARGE,
};

impl From<ProposeError> for Code {
    fn from(error: ProposeError) -> Self {
        Self(match error {
            ProposeError::NotLeader(_) => TXK_E_NOT_LEADER,
            ProposeError::Full => TXK_E_FULL,
            ProposeError::Changing => TXK_E_CHANGING,
            ProposeError::NotVoter(_) | ProposeError::Membership(MembershipError::NoVoter) => {
                TXK_E_NOT_VOTER
            }
            ProposeError::TooLarge(_) | ProposeError::Membership(_) => TXK_E_TOO_LARGE,
            _ => TXK_E_STATE,
        })
    }
}

impl From<RecoverError> for Code {
    fn from(error: RecoverError) -> Self {
        Self(match error {
            RecoverError::Full => TXK_E_FULL,
            RecoverError::TooLarge => TXK_E_TOO_LARGE,
            RecoverError::Gap => TXK_E_GAP,
            RecoverError::OtherCluster => TXK_E_OTHER_CLUSTER,
            RecoverError::Malformed(_) => TXK_E_MALFORMED,
            _ => TXK_E_STATE,
        })
    }
}

impl From<WriteError> for Code {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Propose(error) => error.into(),
            WriteError::StoreFull => Self(TXK_E_STORE_FULL),
            _ => Self(TXK_E_TOO_LARGE),
        }
    }
}

impl From<Refusal> for Code {
    fn from(refusal: Refusal) -> Self {
        Self(match refusal {
            Refusal::NotLeader => TXK_E_NOT_LEADER,
            _ => TXK_E_STATE,
        })
    }
}
