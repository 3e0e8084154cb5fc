//! The machine's RDMA ports, as libibverbs describes them.

use core::ffi::CStr;
use core::fmt;
use core::net::Ipv6Addr;
use core::ptr::NonNull;
use std::string::{String, ToString};
use std::vec::Vec;

use super::error::{VerbsError, check, made};
use super::memory::Window;
use super::sys;

/// The most one-sided reads that a queue pair has on the wire at once.
const MAX_READ_DEPTH: i32 = 16;
/// `IBV_DEVICE_MEM_WINDOW_TYPE_2A` and `_2B`.
const TYPE_2_WINDOWS: u32 = 3 << 23;
/// `IBV_QPF_GRH_REQUIRED`.
const GRH_REQUIRED: u8 = 1;
/// Soft-RoCE's vendor id.
const SOFTWARE_VENDOR: u32 = 0xff_ffff;

/// How a GID's packets travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GidKind {
    /// On InfiniBand.
    InfiniBand,
    /// In Ethernet frames, within one segment.
    RoceV1,
    /// In UDP.
    RoceV2,
}

/// One address of a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gid {
    /// Its place in the port's table.
    pub index: u8,
    /// Its kind.
    pub kind: GidKind,
    /// Its value.
    pub address: Ipv6Addr,
}

/// One port of a device.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Port {
    /// The device's name.
    pub device: String,
    /// The port's number, from 1.
    pub number: u8,
    /// Whether it can carry traffic.
    pub is_active: bool,
    /// Whether it is on Ethernet, not InfiniBand.
    pub is_roce: bool,
    /// Whether the device is Soft-RoCE, whose speed says nothing about hardware.
    pub is_software: bool,
    /// Whether a mailbox can be tied to one connection by a memory window.
    pub has_windows: bool,
    /// Its address within an InfiniBand subnet.
    pub lid: u16,
    /// The most data in a packet.
    pub mtu_bytes: u16,
    /// Its global addresses.
    pub gids: Vec<Gid>,
    pub(super) needs_gid: bool,
    pub(super) read_depth: u8,
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.device, self.number)
    }
}

/// An open device.
#[derive(Debug)]
pub(super) struct Context(pub(super) NonNull<sys::ibv_context>);

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: it is open, and what was made on it has gone.
        unsafe { sys::ibv_close_device(self.0.as_ptr()) };
    }
}

/// Opens every InfiniBand and RoCE device that this process may use.
pub(super) fn open_all() -> Result<Vec<Context>, VerbsError> {
    let mut count = 0;
    // SAFETY: the count is a live integer.
    let Some(list) = NonNull::new(unsafe { sys::ibv_get_device_list(&mut count) }) else {
        // The kernel has no RDMA support loaded.
        return Ok(Vec::new());
    };
    // SAFETY: the list holds `count` devices until it is freed, and an open one outlives it.
    unsafe {
        let devices = core::slice::from_raw_parts(list.as_ptr(), count as usize).iter();
        let (open, refused): (Vec<_>, _) = devices
            .filter(|&&device| (*device).transport_type == sys::IBV_TRANSPORT_IB)
            .map(|&device| made("ibv_open_device", sys::ibv_open_device(device)).map(Context))
            .partition(Result::is_ok);
        sys::ibv_free_device_list(list.as_ptr());
        if open.is_empty() { refused } else { open }
            .into_iter()
            .collect()
    }
}

/// Every port of every InfiniBand and RoCE device.
pub fn ports() -> Result<Vec<Port>, VerbsError> {
    let mut ports = Vec::new();
    for context in open_all()? {
        // SAFETY: it is open.
        ports.extend(unsafe { ports_of(context.0.as_ptr()) }?);
    }
    Ok(ports)
}

/// # Safety
///
/// `context` is open.
pub(super) unsafe fn ports_of(context: *mut sys::ibv_context) -> Result<Vec<Port>, VerbsError> {
    let mut device = sys::ibv_device_attr::default();
    // SAFETY: the context is open, and its device's name is a C string.
    let name = unsafe {
        check(
            "ibv_query_device",
            sys::ibv_query_device(context, &mut device),
        )?;
        CStr::from_ptr(sys::ibv_get_device_name((*context).device)).to_string_lossy()
    };
    // Some devices report windows that their provider cannot make.
    // SAFETY: the context is open, and the window goes before its domain.
    let has_windows = device.device_cap_flags & TYPE_2_WINDOWS != 0
        && unsafe {
            let pd = made("ibv_alloc_pd", sys::ibv_alloc_pd(context))?.as_ptr();
            let can_make = Window::new(pd).is_ok();
            sys::ibv_dealloc_pd(pd);
            can_make
        };
    let describe = |number| {
        let mut port = sys::ibv_port_attr::default();
        // SAFETY: the call fills a prefix of the struct.
        check("ibv_query_port", unsafe {
            sys::ibv_query_port(context, number, (&raw mut port).cast())
        })?;
        let gid = |index: u8| {
            let mut entry = sys::ibv_gid_entry::default();
            // SAFETY: the entry has the size given, and any bytes are a GID.
            let (status, bytes) = unsafe {
                let size = size_of_val(&entry);
                (
                    sys::_ibv_query_gid_ex(
                        context,
                        number.into(),
                        index.into(),
                        &mut entry,
                        0,
                        size,
                    ),
                    entry.gid.raw,
                )
            };
            let kinds = [GidKind::InfiniBand, GidKind::RoceV1, GidKind::RoceV2];
            let kind = *kinds.get(entry.gid_type as usize).filter(|_| status == 0)?;
            Some(Gid {
                index,
                kind,
                address: bytes.into(),
            })
        };
        let is_roce = u32::from(port.link_layer) == sys::IBV_LINK_LAYER_ETHERNET;
        let read_depth = device.max_qp_rd_atom.min(device.max_qp_init_rd_atom);
        Ok(Port {
            device: name.to_string(),
            number,
            is_active: port.state == sys::ibv_port_state::IBV_PORT_ACTIVE,
            is_roce,
            is_software: device.vendor_id == SOFTWARE_VENDOR,
            has_windows,
            lid: port.lid,
            mtu_bytes: 128 << port.active_mtu.clamp(1, 5),
            gids: (0..=u8::MAX)
                .take(port.gid_tbl_len as usize)
                .filter_map(gid)
                .collect(),
            needs_gid: is_roce || port.flags & GRH_REQUIRED != 0,
            read_depth: read_depth.clamp(1, MAX_READ_DEPTH) as u8,
        })
    };
    (1..=device.phys_port_cnt).map(describe).collect()
}
