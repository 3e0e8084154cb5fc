//! What channels and tables count.

txkit_base::counters! {
    /// What a [`Channel`](crate::Channel) has done since it was made.
    pub struct ChannelCounters {
        /// Messages sent.
        sent: Total,
        /// Messages received.
        received: Total,
        /// Bytes of messages sent.
        sent_bytes: Total,
        /// Bytes of messages received.
        received_bytes: Total,
        /// Frames sent. A long message takes several.
        frames_sent: Total,
        /// Frames received.
        frames_received: Total,
        /// Times that it ran out of credit, or of room in the send queue.
        stalls: Total,
        /// One-sided reads started.
        reads: Total,
        /// One-sided reads that found no room.
        reads_refused: Total,
    }
}

txkit_base::counters! {
    /// What a [`Table`](crate::Table) has done since it was made.
    pub struct TableCounters {
        /// Images published.
        published: Total,
        /// Of those, the ones that kept their slots.
        rewritten: Total,
        /// Valid images that made way for newer ones.
        evicted: Total,
        /// Images that were larger than the table.
        too_large: Total,
    }
}
