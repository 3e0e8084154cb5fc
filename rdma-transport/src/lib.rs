//! Message rings and validated one-sided reads over a verbs-shaped fabric.
