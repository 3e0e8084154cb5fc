//! Messages and timers.

use txkit_base::{BufferTooSmall, DecodeError, MessageError, Reader, Transmit, Writer};

use crate::object::Object;
use crate::replica::Replica;
use crate::report::{MESSAGE, Report, decode_header, encode_header};

impl<O: Object> Replica<'_, O> {
    pub(crate) fn send_to_all(&mut self, object: u32) {
        let id = usize::from(self.config.id);
        self.parts
            .due
            .iter_mut()
            .enumerate()
            .for_each(|(peer, due)| due.set(object, peer != id));
    }

    /// Takes a message from another replica. Messages may be lost, repeated and reordered.
    pub fn handle_message(&mut self, now_ns: u64, bytes: &[u8]) -> Result<(), MessageError> {
        let mut input = Reader::new(bytes);
        let from = decode_header(MESSAGE, &self.config, &mut input)?;
        Report::check_all(&self.kind, self.config.objects, input, |report| {
            let cause = DecodeError::Invalid("agreed state: the sender has another for this epoch");
            if self.is_foreign(report) {
                Err(cause)
            } else {
                Ok(())
            }
        })?;
        self.clock.observe(now_ns);
        while !input.rest().is_empty() && !self.is_stopped {
            let report = Report::decode(&mut input)?;
            // An earlier report of this message may have begun the epoch.
            if !self.is_foreign(&report) {
                self.on_report(from, &report);
            }
        }
        Ok(())
    }

    /// The next message, about as many objects as fit in `buffer`.
    pub fn poll_transmit(
        &mut self,
        now_ns: u64,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<u8>>, BufferTooSmall> {
        self.clock.observe(now_ns);
        let (room, replicas) = (Self::room(buffer)?, self.config.replicas);
        for _ in 0..if self.is_stopped { 0 } else { replicas } {
            self.last_peer = (self.last_peer + 1) % replicas;
            let (peer, mut out) = (usize::from(self.last_peer), Writer::new(buffer));
            encode_header(MESSAGE, &self.config, &mut out);
            let empty = out.position();
            while out.position() <= room
                && let Some(object) = self.parts.due[peer].pop()
            {
                self.durable_report(object)
                    .into_iter()
                    .for_each(|report| report.encode(&mut out));
            }
            if out.position() > empty {
                self.counters.messages += 1;
                return Ok(Some(Transmit::new(self.last_peer, out.finish()?)));
            }
        }
        Ok(None)
    }

    /// As much as can be told of an object without waiting for a record.
    fn durable_report(&mut self, object: u32) -> Option<Report<O>> {
        let (mut report, cold) = (self.report(object), self.parts.cold[object as usize]);
        if cold.is_frozen {
            return (cold.heard >> self.config.id & 1 != 0).then_some(report);
        }
        if let Some(saved) = self.parts.saved.get_mut(object as usize)
            && (saved.last > self.persisted || self.parts.unsaved.has(object))
        {
            saved.settle(self.persisted);
            report.state = saved.durable;
            self.parts.changed.set(object, true);
        }
        Some(report)
    }

    /// The last position in `buffer` at which another report fits.
    pub(crate) fn room(buffer: &[u8]) -> Result<usize, BufferTooSmall> {
        if buffer.len() < Self::MIN_BUFFER_BYTES {
            Err(BufferTooSmall::new(Self::MIN_BUFFER_BYTES))
        } else {
            Ok(buffer.len() - Report::<O>::BYTES)
        }
    }

    /// When to call `handle_timeout`.
    pub fn poll_timeout(&self) -> Option<u64> {
        let is_needed = [
            !self.parts.changed.is_empty(),
            !self.parts.frozen.is_empty(),
            true,
        ];
        self.timers_ns
            .into_iter()
            .zip(is_needed)
            .filter(|timer| timer.1 && !self.is_stopped)
            .map(|timer| timer.0)
            .min()
    }

    /// Does what has come due.
    pub fn handle_timeout(&mut self, now_ns: u64) {
        let (now_ns, periods_ns) = (
            self.clock.observe(now_ns),
            [
                self.config.gossip_ns,
                self.config.retransmit_ns,
                self.config.resync_ns,
            ],
        );
        let [gossips, retries, resyncs] = core::array::from_fn(|at| {
            let is_due = self.timers_ns[at] <= now_ns;
            self.timers_ns[at] = if is_due {
                self.clock.after(periods_ns[at])
            } else {
                self.timers_ns[at]
            };
            is_due
        });
        while gossips && let Some(object) = self.parts.changed.pop() {
            self.parts.hot[object as usize].is_noted = false;
            self.send_to_all(object);
        }
        let mut from = 0;
        while retries && let Some(object) = self.parts.frozen.first_from(from) {
            self.send_to_all(object);
            from = object + 1;
        }
        if resyncs {
            (0..self.config.objects).for_each(|object| self.send_to_all(object));
        }
    }
}
