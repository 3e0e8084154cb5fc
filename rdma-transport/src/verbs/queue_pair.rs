//! A reliable queue pair with its completion queues: made or adopted, connected, and driven.

use core::ptr::{NonNull, null_mut};
use core::sync::atomic::{AtomicU16, Ordering};
use std::os::fd::BorrowedFd;

use sys::ibv_qp_attr_mask as Mask;
use sys::ibv_qp_state::{IBV_QPS_INIT, IBV_QPS_RESET, IBV_QPS_RTR, IBV_QPS_RTS};

use super::device::Route;
use super::error::{VerbsError, check, failed, locked, made};
use super::memory::Access;
use super::{Device, Offer, sys};
use crate::{ChannelConfig, FabricError};

/// Tried in turn, as a device refuses more than it has. They fill whole lines of an mlx5 queue.
const INLINE_BYTES: [u32; 4] = [188, 124, 60, 0];
/// A packet is sent again after 4.096 µs × 2¹⁶, or 0.27 s. Devices may take up to four times that.
const ACK_TIMEOUT: u8 = 16;
/// For a lost packet, and for a send that finds no receive. 7 can mean for ever.
const RETRIES: u8 = 6;
/// The code for 0.64 ms.
const NOT_READY_PAUSE: u8 = 12;
const HOP_LIMIT: u8 = 64;

/// The queues that a channel needs. A completion queue needs room for all the work that it serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Depths {
    /// For `max_send_wr`.
    pub send: u32,
    /// For `max_recv_wr`.
    pub receive: u32,
}

impl Depths {
    /// The depths for `config`.
    pub fn of(config: &ChannelConfig) -> Self {
        Self {
            // Going to sleep takes a write and a read, and telling the order of writes one more.
            send: (config.send_depth() as u32).saturating_add(3),
            receive: config.receive_depth() as u32,
        }
    }
}

/// A completion queue of our own, and its channel.
#[derive(Debug)]
struct Completions {
    channel: NonNull<sys::ibv_comp_channel>,
    queue: *mut sys::ibv_cq,
}

impl Drop for Completions {
    fn drop(&mut self) {
        // SAFETY: both are ours, the queue pair has gone, and every event taken was acknowledged.
        unsafe {
            if !self.queue.is_null() {
                sys::ibv_destroy_cq(self.queue);
            }
            sys::ibv_destroy_comp_channel(self.channel.as_ptr());
        }
    }
}

#[derive(Debug)]
pub(super) struct QueuePair {
    pub(super) raw: NonNull<sys::ibv_qp>,
    /// The send queue's completion queue, and the receive queue's if that is another.
    queues: [Option<NonNull<sys::ibv_cq>>; 2],
    /// The channel, if all the queues have the same one.
    channel: Option<NonNull<sys::ibv_comp_channel>>,
    pub(super) inline_bytes: usize,
    /// `None` if the queue pair is adopted.
    own: Option<Completions>,
}

impl QueuePair {
    /// The caller keeps `device` for as long as the queue pair.
    pub(super) fn new(device: &Device, depths: Depths) -> Result<Self, VerbsError> {
        // SAFETY: the domain and its context are live, and each object is made before its use.
        unsafe {
            let context = (*device.pd()).context;
            let channel = made(
                "ibv_create_comp_channel",
                sys::ibv_create_comp_channel(context),
            )?;
            let mut own = Completions {
                channel,
                queue: null_mut(),
            };
            // Each vector interrupts another core.
            static QUEUES: AtomicU16 = AtomicU16::new(0);
            let vector = i32::from(QUEUES.fetch_add(1, Ordering::Relaxed))
                % (*context).num_comp_vectors.max(1);
            let entries = (depths.send + depths.receive) as i32;
            own.queue = locked(
                "ibv_create_cq",
                sys::ibv_create_cq(context, entries, null_mut(), channel.as_ptr(), vector),
            )?
            .as_ptr();
            let mut granted = 0;
            let create = |max_inline_data| {
                let mut wanted = sys::ibv_qp_init_attr {
                    send_cq: own.queue,
                    recv_cq: own.queue,
                    qp_type: sys::ibv_qp_type::IBV_QPT_RC,
                    cap: sys::ibv_qp_cap {
                        max_send_wr: depths.send,
                        max_recv_wr: depths.receive,
                        max_send_sge: 1,
                        max_recv_sge: 1,
                        max_inline_data,
                    },
                    ..Default::default()
                };
                let raw = sys::ibv_create_qp(device.pd(), &mut wanted);
                granted = wanted.cap.max_inline_data;
                raw
            };
            let raw = INLINE_BYTES
                .into_iter()
                .map(create)
                .find(|raw| !raw.is_null());
            Self::wrap(
                locked("ibv_create_qp", raw.unwrap_or(null_mut()))?,
                granted,
                Some(own),
            )
        }
    }

    /// # Safety
    ///
    /// `raw` and its queues outlive the result, which alone posts to it and polls them.
    pub(super) unsafe fn adopt(
        device: &Device,
        raw: NonNull<sys::ibv_qp>,
        depths: Depths,
    ) -> Result<Self, VerbsError> {
        let (mut now, mut first) = (
            sys::ibv_qp_attr::default(),
            sys::ibv_qp_init_attr::default(),
        );
        let require = |holds: bool, rule| holds.then_some(()).ok_or(VerbsError::Unfit(rule));
        // SAFETY: as promised.
        unsafe {
            check(
                "ibv_query_qp",
                sys::ibv_query_qp(
                    raw.as_ptr(),
                    &mut now,
                    Mask::IBV_QP_CAP.0 as i32,
                    &mut first,
                ),
            )?;
            let (qp, cap) = (raw.as_ref(), first.cap);
            require(
                qp.pd == device.pd(),
                "the queue pair must be in the device's protection domain",
            )?;
            require(
                qp.qp_type == sys::ibv_qp_type::IBV_QPT_RC && qp.srq.is_null(),
                "the queue pair must be reliable, with no shared receive queue",
            )?;
            require(
                [IBV_QPS_RESET, IBV_QPS_INIT, IBV_QPS_RTS].contains(&qp.state),
                "the queue pair must be new, or connected",
            )?;
            let deep = cap.max_send_wr >= depths.send && cap.max_recv_wr >= depths.receive;
            require(
                deep && cap.max_send_sge.min(cap.max_recv_sge) > 0,
                "the queue pair is not deep enough for the channel",
            )?;
            let shared = u32::from(qp.send_cq == qp.recv_cq) * depths.receive;
            let roomy = (*qp.send_cq).cqe as u32 >= depths.send + shared
                && (*qp.recv_cq).cqe as u32 >= depths.receive;
            require(roomy, "a completion queue is too short for the channel")?;
            Self::wrap(raw, cap.max_inline_data, None)
        }
    }

    /// # Safety
    ///
    /// As for `adopt`.
    unsafe fn wrap(
        raw: NonNull<sys::ibv_qp>,
        inline_bytes: u32,
        own: Option<Completions>,
    ) -> Result<Self, VerbsError> {
        // SAFETY: the queue pair and its queues are live.
        let ([sends, receives], channels) = unsafe {
            let queues = [raw.as_ref().send_cq, raw.as_ref().recv_cq];
            (queues, queues.map(|queue| (*queue).channel))
        };
        let this = Self {
            raw,
            queues: [
                NonNull::new(sends),
                NonNull::new(receives).filter(|_| receives != sends),
            ],
            channel: NonNull::new(channels[0]).filter(|_| channels[0] == channels[1]),
            inline_bytes: inline_bytes.min(INLINE_BYTES[0]) as usize,
            own,
        };
        if let Some(fd) = this.fd() {
            rustix::io::ioctl_fionbio(fd, true).map_err(|error| failed("ioctl", error))?;
        }
        Ok(this)
    }

    pub(super) fn number(&self) -> u32 {
        // SAFETY: it is live.
        unsafe { self.raw.as_ref().qp_num }
    }

    /// False before it is connected, and after anyone has reset or stopped it.
    #[inline]
    pub(super) fn is_connected(&self) -> bool {
        self.state() == IBV_QPS_RTS
    }

    #[inline]
    fn state(&self) -> sys::ibv_qp_state::Type {
        // SAFETY: it is live. The library keeps this field in step with each change of state.
        unsafe { (&raw const (*self.raw.as_ptr()).state).read_volatile() }
    }

    /// Only a connected queue pair can tell.
    pub(super) fn takes_writes_in_order(&self) -> bool {
        let write = sys::ibv_wr_opcode::IBV_WR_RDMA_WRITE;
        // SAFETY: it is live.
        unsafe { sys::ibv_query_qp_data_in_order(self.raw.as_ptr(), write, 0) == 1 }
    }

    fn modify(&self, mut to: sys::ibv_qp_attr, mask: Mask) -> Result<(), VerbsError> {
        let mask = (mask | Mask::IBV_QP_STATE).0 as i32;
        // SAFETY: it is live.
        check("ibv_modify_qp", unsafe {
            sys::ibv_modify_qp(self.raw.as_ptr(), &mut to, mask)
        })
    }

    /// Only a device that has gone refuses to stop or reset.
    pub(super) fn enter(&self, qp_state: sys::ibv_qp_state::Type) {
        let _ = self.modify(
            sys::ibv_qp_attr {
                qp_state,
                ..Default::default()
            },
            Mask(0),
        );
    }

    pub(super) fn connect(
        &self,
        Route {
            port,
            gid,
            selector,
        }: &Route,
        ours: &Offer,
        theirs: &Offer,
    ) -> Result<(), VerbsError> {
        let read_depth = ours.read_depth.min(theirs.read_depth);
        let mut to = sys::ibv_qp_attr {
            qp_state: IBV_QPS_INIT,
            port_num: port.number,
            pkey_index: selector.key_index.into(),
            qp_access_flags: (Access::IBV_ACCESS_REMOTE_WRITE | Access::IBV_ACCESS_REMOTE_READ).0,
            path_mtu: ours.mtu_bytes.min(theirs.mtu_bytes).ilog2() - 7,
            dest_qp_num: theirs.queue_pair,
            rq_psn: theirs.first_packet,
            sq_psn: ours.first_packet,
            max_dest_rd_atomic: read_depth,
            max_rd_atomic: read_depth,
            min_rnr_timer: NOT_READY_PAUSE,
            rnr_retry: RETRIES,
            timeout: ACK_TIMEOUT,
            retry_cnt: RETRIES,
            ..Default::default()
        };
        (to.ah_attr.port_num, to.ah_attr.dlid) = (port.number, theirs.lid);
        to.ah_attr.sl = selector.service_level;
        if port.needs_gid {
            let route = &mut to.ah_attr.grh;
            (route.dgid.raw, route.sgid_index, route.hop_limit) =
                (theirs.gid, gid.index, HOP_LIMIT);
            route.traffic_class = selector.traffic_class;
            to.ah_attr.is_global = 1;
        }
        // An owner that has initialised the queue pair has chosen its partition and port.
        let place = if self.state() == IBV_QPS_INIT {
            Mask(0)
        } else {
            Mask::IBV_QP_PKEY_INDEX | Mask::IBV_QP_PORT
        };
        self.modify(to, place | Mask::IBV_QP_ACCESS_FLAGS)?;
        to.qp_state = IBV_QPS_RTR;
        let path =
            Mask::IBV_QP_AV | Mask::IBV_QP_PATH_MTU | Mask::IBV_QP_DEST_QPN | Mask::IBV_QP_RQ_PSN;
        self.modify(
            to,
            path | Mask::IBV_QP_MAX_DEST_RD_ATOMIC | Mask::IBV_QP_MIN_RNR_TIMER,
        )?;
        to.qp_state = IBV_QPS_RTS;
        let retries = Mask::IBV_QP_TIMEOUT | Mask::IBV_QP_RETRY_CNT | Mask::IBV_QP_RNR_RETRY;
        self.modify(
            to,
            retries | Mask::IBV_QP_SQ_PSN | Mask::IBV_QP_MAX_QP_RD_ATOMIC,
        )
    }

    #[inline]
    fn provider(&self) -> &sys::ibv_context_ops {
        // SAFETY: a live queue pair's context is open.
        unsafe { &(*self.raw.as_ref().context).ops }
    }

    /// # Safety
    ///
    /// The list is whole, and its memory is registered and set aside for it.
    #[inline]
    pub(super) unsafe fn post_sends(
        &self,
        first: *mut sys::ibv_send_wr,
    ) -> Result<(), FabricError> {
        // SAFETY: as promised.
        succeeded(
            self.provider()
                .post_send
                .map(|post| unsafe { post(self.raw.as_ptr(), first, &mut null_mut()) }),
        )
    }

    /// # Safety
    ///
    /// As for `post_sends`.
    #[inline]
    pub(super) unsafe fn post_receive(
        &self,
        wr_id: u64,
        mut buffer: sys::ibv_sge,
    ) -> Result<(), FabricError> {
        let num_sge = (buffer.length > 0).into();
        let mut work = sys::ibv_recv_wr {
            wr_id,
            next: null_mut(),
            sg_list: &mut buffer,
            num_sge,
        };
        // SAFETY: as promised.
        succeeded(
            self.provider()
                .post_recv
                .map(|post| unsafe { post(self.raw.as_ptr(), &mut work, &mut null_mut()) }),
        )
    }

    /// Fills the start of `found`, and returns how much of it.
    #[inline]
    pub(super) fn poll(&self, found: &mut [sys::ibv_wc]) -> Result<usize, FabricError> {
        let poll = self.provider().poll_cq.ok_or(FabricError::Device)?;
        self.queues.iter().flatten().try_fold(0, |count, queue| {
            let rest = &mut found[count..];
            // SAFETY: the queue is live, and there is room for as many as are asked for.
            let more = unsafe { poll(queue.as_ptr(), rest.len() as i32, rest.as_mut_ptr()) };
            Ok(count + usize::try_from(more).map_err(|_| FabricError::Device)?)
        })
    }

    pub(super) fn fd(&self) -> Option<BorrowedFd<'_>> {
        // SAFETY: the channel lives as long as `self`.
        self.channel
            .map(|channel| unsafe { BorrowedFd::borrow_raw(channel.as_ref().fd) })
    }

    /// Makes the descriptor readable at the next completion.
    pub(super) fn request_event(&self) -> Result<(), FabricError> {
        let request = self.provider().req_notify_cq;
        // SAFETY: the queues are live.
        self.queues
            .iter()
            .flatten()
            .try_for_each(|queue| succeeded(request.map(|ask| unsafe { ask(queue.as_ptr(), 0) })))
    }

    pub(super) fn take_events(&self) {
        let (mut queue, mut context) = (null_mut(), null_mut());
        // SAFETY: the channel is live, and does not block. It gives only live queues.
        unsafe {
            while self.channel.is_some_and(|channel| {
                sys::ibv_get_cq_event(channel.as_ptr(), &mut queue, &mut context) == 0
            }) {
                sys::ibv_ack_cq_events(queue, 1);
            }
        }
    }
}

#[inline]
fn succeeded(code: Option<i32>) -> Result<(), FabricError> {
    (code == Some(0)).then_some(()).ok_or(FabricError::Device)
}

/// Afterwards the device touches none of the connection's memory.
impl Drop for QueuePair {
    fn drop(&mut self) {
        if self.own.is_some() {
            // SAFETY: it is ours.
            unsafe { sys::ibv_destroy_qp(self.raw.as_ptr()) };
            return;
        }
        self.enter(IBV_QPS_RESET);
        // The owner may lend the queues again, and must find them empty.
        while self
            .poll(&mut [sys::ibv_wc::default(); 16])
            .is_ok_and(|count| count > 0)
        {}
        self.take_events();
    }
}
