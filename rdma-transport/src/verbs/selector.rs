//! The choice of a port and its GID.

use core::fmt;
use core::str::FromStr;
use std::string::{String, ToString};

use super::{Gid, GidKind, Port, VerbsError};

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
