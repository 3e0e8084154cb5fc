//! The machine's RDMA ports, and the choice of one with its GID.

use core::ffi::CStr;
use core::fmt;
use core::net::Ipv6Addr;
use core::ptr::NonNull;
use core::str::FromStr;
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

/// Which port to use, written `DEVICE`, `DEVICE:PORT` or `DEVICE:PORT:GID_INDEX`. What is left out
/// is chosen: the first active port, and on RoCE a version 2 GID, IPv4 if there is one.
///
/// `,pkey=INDEX`, `,sl=SERVICE_LEVEL` and `,tclass=TRAFFIC_CLASS` may follow. Each is 0 otherwise.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selector {
    device: Option<String>,
    port: Option<u8>,
    gid_index: Option<u8>,
    pub(super) key_index: u8,
    pub(super) service_level: u8,
    pub(super) traffic_class: u8,
}

impl FromStr for Selector {
    type Err = VerbsError;

    /// An empty text chooses everything.
    fn from_str(text: &str) -> Result<Self, VerbsError> {
        let mut options = text.split(',');
        let mut parts = options.next().unwrap_or_default().splitn(3, ':');
        let device = parts
            .next()
            .filter(|name| !name.is_empty())
            .map(String::from);
        let mut number = || {
            parts
                .next()
                .map(str::parse)
                .transpose()
                .map_err(|_| VerbsError::Selector(text.into()))
        };
        let mut this = Self {
            device,
            port: number()?,
            gid_index: number()?,
            ..Self::default()
        };
        for option in options {
            match option
                .split_once('=')
                .map(|(name, value)| (name, value.parse()))
            {
                Some(("pkey", Ok(index))) => this.key_index = index,
                Some(("sl", Ok(level @ 0..16))) => this.service_level = level,
                Some(("tclass", Ok(class))) => this.traffic_class = class,
                _ => return Err(VerbsError::Selector(text.into())),
            }
        }
        Ok(this)
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.device.as_deref().unwrap_or_default())?;
        [self.port, self.gid_index]
            .iter()
            .flatten()
            .try_for_each(|number| write!(f, ":{number}"))
    }
}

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

impl Gid {
    /// On Ethernet, every interface that is up has a link-local address, configured or not.
    fn is_unrouted(&self) -> bool {
        self.kind != GidKind::InfiniBand && self.address.is_unicast_link_local()
    }
}

impl Selector {
    /// The same, held to `port`.
    pub(super) fn on(&self, port: &Port) -> Self {
        Self {
            device: Some(port.device.clone()),
            port: Some(port.number),
            ..self.clone()
        }
    }

    /// The port and GID that it picks among `ports`, or what stands in the way.
    pub fn choose<'p>(&self, ports: &'p [Port]) -> Result<(&'p Port, Gid), VerbsError> {
        let named = ports.iter().filter(|port| {
            self.device.as_ref().is_none_or(|name| *name == port.device)
                && self.port.is_none_or(|number| number == port.number)
        });
        let missing = || VerbsError::NoSuchPort(self.to_string());
        let port = named.min_by_key(|port| {
            (
                !port.is_active,
                port.gids.iter().all(Gid::is_unrouted),
                port.gids.is_empty(),
                port.is_software,
            )
        });
        let port = port.ok_or_else(|| {
            if ports.is_empty() {
                VerbsError::NoDevice
            } else {
                missing()
            }
        })?;
        if !port.is_active {
            return Err(VerbsError::PortDown(port.to_string()));
        }
        let gids = port
            .gids
            .iter()
            .filter(|gid| self.gid_index.is_none_or(|index| index == gid.index));
        let gid = gids.min_by_key(|gid| {
            let is_ipv6 = gid.address.to_ipv4_mapped().is_none();
            (gid.kind == GidKind::RoceV1, is_ipv6, gid.is_unrouted())
        });
        let no_gid = || {
            self.gid_index
                .map_or_else(|| VerbsError::NoGid(port.to_string()), |_| missing())
        };
        Ok((port, *gid.ok_or_else(no_gid)?))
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

#[cfg(test)]
mod tests {
    use std::format;

    use super::GidKind::{InfiniBand, RoceV1, RoceV2};
    use super::*;

    fn port(device: &str, is_active: bool, gids: &[(GidKind, &str)]) -> Port {
        let gid = |(index, &(kind, text)): (u8, &(GidKind, &str))| Gid {
            index,
            kind,
            address: text.parse().unwrap(),
        };
        Port {
            device: device.into(),
            number: 1,
            is_active,
            is_roce: device != "ib",
            is_software: false,
            has_windows: true,
            lid: 1,
            mtu_bytes: 1024,
            gids: (0..).zip(gids).map(gid).collect(),
            needs_gid: true,
            read_depth: 1,
        }
    }

    #[test]
    fn the_choice_is_an_active_port_and_its_most_routable_gid() {
        let (link, global, ipv4) = ("fe80::1", "2001:db8::1", "::ffff:192.0.2.1");
        let ports = [
            port("down", false, &[(RoceV2, ipv4)]),
            port("bare", true, &[]),
            port("idle", true, &[(RoceV2, link)]),
            port(
                "dual",
                true,
                &[
                    (RoceV1, link),
                    (RoceV2, link),
                    (RoceV1, ipv4),
                    (RoceV2, ipv4),
                ],
            ),
            port("six", true, &[(RoceV2, link), (RoceV2, global)]),
            port("ib", true, &[(InfiniBand, link), (InfiniBand, global)]),
        ];
        let choose = |text: &str, ports| match text
            .parse::<Selector>()
            .and_then(|selector| selector.choose(ports))
        {
            Ok((port, gid)) => format!("{port}:{}", gid.index),
            Err(error) => error.to_string(),
        };
        for (text, expected) in [
            ("", "dual:1:3"),
            ("dual:1:0", "dual:1:0"),
            ("six", "six:1:1"),
            ("ib:1", "ib:1:0"),
            ("down", "down:1 is down"),
            ("bare", "bare:1 has no GID"),
            ("dual:2", "no RDMA port or GID dual:2"),
            ("dual:1:9", "no RDMA port or GID dual:1:9"),
            ("dual:x", "is not DEVICE"),
            (",sl=3,tclass=106,pkey=1", "dual:1:3"),
            ("dual,sl=16", "is not DEVICE"),
        ] {
            assert!(
                choose(text, &ports).contains(expected),
                "{text}: {}",
                choose(text, &ports)
            );
        }
        assert!(choose("", &[]).contains("no InfiniBand or RoCE device"));
    }
}
