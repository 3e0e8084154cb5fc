//! One end of a connection, from its making to its channel.

use core::ptr::NonNull;
use core::time::Duration;
use std::time::Instant;

use super::device::Route;
use super::error::{VerbsError, failed};
use super::memory::{Access, Registration, Window};
use super::queue_pair::{Depths, QueuePair};
use super::{Device, Export, Offer, VerbsFabric, raw, sys};
use crate::{Channel, ChannelConfig, ChannelError};

/// Binding a window is local to the device, and takes microseconds.
const BIND_TIMEOUT: Duration = Duration::from_secs(2);

/// The caller's own objects for one connection, all in the device's protection domain.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Parts {
    /// A reliable queue pair as deep as [`Depths`] asks, with nothing posted. It is new, or is
    /// connected already and allows remote writes and reads. Its completion queues serve nothing
    /// else. To allow sleep they share a completion channel of their own, which is made
    /// non-blocking.
    pub queue_pair: NonNull<raw::ibv_qp>,
    /// Allows local writes, and has [`ChannelConfig::local_bytes`] from `local_offset`.
    pub local: NonNull<raw::ibv_mr>,
    /// A multiple of 8. Default 0.
    pub local_offset: usize,
    /// Allows local writes, and remote writes and reads. It has [`ChannelConfig::mailbox_bytes`],
    /// and holds nothing else, because its key opens all of it to any peer in the domain.
    pub mailbox: NonNull<raw::ibv_mr>,
}

impl Parts {
    /// The parts, with the defaults.
    pub fn new(
        queue_pair: NonNull<raw::ibv_qp>,
        local: NonNull<raw::ibv_mr>,
        mailbox: NonNull<raw::ibv_mr>,
    ) -> Self {
        Self {
            queue_pair,
            local,
            local_offset: 0,
            mailbox,
        }
    }
}

/// A queue pair and its memory, not yet joined to a peer.
#[derive(Debug)]
pub struct Endpoint {
    // The device must let go of the memory first, so these drop in this order.
    window: Option<Window>,
    pub(super) queue_pair: QueuePair,
    pub(super) local: Registration,
    pub(super) mailbox: Registration,
    route: Route,
    pub(super) config: ChannelConfig,
    table: Export,
    /// Its regions were registered without relaxed ordering.
    pub(super) is_strict: bool,
}

/// Were its window freed first, the peer would be told that its key is wrong.
impl Drop for Endpoint {
    fn drop(&mut self) {
        self.queue_pair.enter(sys::ibv_qp_state::IBV_QPS_ERR);
    }
}

// SAFETY: libibverbs objects may be used from any thread.
unsafe impl Send for Endpoint {}

impl Endpoint {
    /// A new end, whose peer will be able to read `table`.
    ///
    /// Where the device has memory windows, the mailbox's key works on this connection alone.
    /// Elsewhere it works for any peer of the device that learns it.
    pub fn new(
        device: &Device,
        config: &ChannelConfig,
        table: Option<Export>,
    ) -> Result<Self, VerbsError> {
        config.check()?;
        let route = device.route()?;
        // SAFETY: the registrations keep the domain, and drop after the window.
        let window = route
            .port
            .has_windows
            .then(|| unsafe { Window::new(device.pd()) })
            .transpose()?;
        let opening = window
            .as_ref()
            .map_or(remote_access(), |_| Access::IBV_ACCESS_MW_BIND);
        let queue_pair = QueuePair::new(device, Depths::of(config))?;
        Ok(Self {
            window,
            is_strict: true,
            queue_pair,
            local: Registration::new(device, config.local_bytes(), Access::IBV_ACCESS_LOCAL_WRITE)?,
            mailbox: Registration::new(
                device,
                config.mailbox_bytes(),
                Access::IBV_ACCESS_LOCAL_WRITE | opening,
            )?,
            route,
            config: *config,
            table: table.unwrap_or_default(),
        })
    }

    /// An end made of the caller's objects. Both regions are zeroed now. When the end or its
    /// channel is dropped, the queue pair is reset, and nothing is destroyed.
    ///
    /// # Safety
    ///
    /// The objects are as [`Parts`] says, and outlive the end and its channel. Until then nothing
    /// else posts to the queue pair, polls its queues, or touches the memory.
    pub unsafe fn adopt(
        device: &Device,
        config: &ChannelConfig,
        table: Option<Export>,
        parts: Parts,
    ) -> Result<Self, VerbsError> {
        config.check()?;
        // SAFETY: as promised.
        unsafe {
            Ok(Self {
                window: None,
                local: Registration::adopt(
                    device,
                    parts.local.cast(),
                    parts.local_offset,
                    Some(config.local_bytes()),
                )?,
                mailbox: Registration::adopt(
                    device,
                    parts.mailbox.cast(),
                    0,
                    Some(config.mailbox_bytes()),
                )?,
                queue_pair: QueuePair::adopt(device, parts.queue_pair.cast(), Depths::of(config))?,
                route: device.route()?,
                config: *config,
                table: table.unwrap_or_default(),
                is_strict: false,
            })
        }
    }

    /// What the peer needs to connect.
    pub fn offer(&self) -> Offer {
        let (port, number) = (&self.route.port, self.queue_pair.number());
        Offer {
            mode: self.config.mode,

            is_roce: port.is_roce,
            read_depth: port.read_depth,
            mtu_bytes: port.mtu_bytes,
            lid: port.lid,
            queue_pair: number,
            // Packets of an earlier connection with the same numbers must not fit this one.
            first_packet: (txkit_base::mix(self.config.nonce ^ u64::from(number)) >> 40) as u32,
            gid: self.route.gid.address.octets(),
            nonce: self.config.nonce,
            slots: self.config.slots as u32,
            slot_bytes: self.config.slot_bytes as u32,
            mailbox_address: self.mailbox.address(),
            mailbox_key: self
                .window
                .as_ref()
                .map_or(self.mailbox.remote_key(), Window::key),
            table: self.table,
        }
    }

    /// Joins the peer that made `theirs`. Do not send, read or arm until it has connected too.
    pub fn connect(self, theirs: &Offer) -> Result<Channel<VerbsFabric>, VerbsError> {
        let (ours, config) = (self.offer(), self.config);
        let ring = |offer: &Offer| (offer.mode, offer.nonce, offer.slots, offer.slot_bytes);
        if ring(&ours) != ring(theirs) {
            return Err(VerbsError::Offer(
                "its mode, nonce or ring differs from this end's",
            ));
        }
        if !self.queue_pair.is_connected() {
            let kind = |offer: &Offer| {
                (
                    offer.is_roce,
                    core::net::Ipv6Addr::from(offer.gid)
                        .to_ipv4_mapped()
                        .is_some(),
                )
            };
            if kind(&ours) != kind(theirs) {
                return Err(VerbsError::Offer(
                    "its link layer or IP version differs; choose the port and GID at each end",
                ));
            }
            self.queue_pair.connect(&self.route, &ours, theirs)?;
        }
        self.window
            .iter()
            .try_for_each(|window| self.bind(window))?;
        Ok(Channel::new(
            VerbsFabric::new(self, theirs).map_err(ChannelError::from)?,
            &config,
        )?)
    }

    fn bind(&self, window: &Window) -> Result<(), VerbsError> {
        let mut work = sys::ibv_send_wr {
            opcode: sys::ibv_wr_opcode::IBV_WR_BIND_MW,
            send_flags: sys::ibv_send_flags::IBV_SEND_SIGNALED.0,
            ..Default::default()
        };
        work.__bindgen_anon_2.bind_mw = sys::ibv_send_wr__bindgen_ty_4__bindgen_ty_1 {
            mw: window.0.as_ptr(),
            rkey: window.key(),
            bind_info: sys::ibv_mw_bind_info {
                mr: self.mailbox.mr.as_ptr(),
                addr: self.mailbox.address(),
                length: self.mailbox.region().size() as u64,
                mw_access_flags: remote_access().0,
            },
        };
        // SAFETY: the request names only the window and the mailbox.
        unsafe { self.queue_pair.post_sends(&mut work) }.map_err(ChannelError::from)?;
        let (start, mut done) = (Instant::now(), [sys::ibv_wc::default()]);
        while self
            .queue_pair
            .poll(&mut done)
            .map_err(ChannelError::from)?
            == 0
        {
            if start.elapsed() > BIND_TIMEOUT {
                return Err(failed(
                    "binding a memory window",
                    std::io::ErrorKind::TimedOut,
                ));
            }
            std::thread::yield_now();
        }
        done[0].error().map_or(Ok(()), |(status, _)| {
            Err(failed(
                "binding a memory window",
                std::io::Error::other(std::format!("status {status}")),
            ))
        })
    }
}

/// A sleeper reads its peer's mailbox to learn how many frames are on their way.
fn remote_access() -> Access {
    Access::IBV_ACCESS_REMOTE_WRITE | Access::IBV_ACCESS_REMOTE_READ
}
