//! `txkit devices`: what the machine offers for RDMA, and what to fix.

use crate::error::Error;

#[cfg(not(feature = "verbs"))]
pub(crate) fn run() -> Result<(), Error> {
    check_for_benchmark("")
}

#[cfg(not(feature = "verbs"))]
pub(crate) fn check_for_benchmark(_selector: &str) -> Result<(), Error> {
    Err(Error::usage(txkit_host::net::LinkError::NoVerbs))
}

#[cfg(feature = "verbs")]
pub(crate) use with_verbs::{check_for_benchmark, run};

#[cfg(feature = "verbs")]
mod with_verbs {
    use std::io::{self, Write};

    use rdma_transport::verbs::{self, Device, GidKind, Port, Selector};
    use txkit_host::ramp::ServerConfig;

    use super::Error;

    pub(crate) fn check_for_benchmark(selector: &str) -> Result<(), Error> {
        if Device::open(&selector.parse()?)?.port().is_software {
            tracing::warn!(
                "this device is Soft-RoCE, whose speed says nothing about RDMA hardware"
            );
        }
        Ok(())
    }

    fn describe(out: &mut impl Write, port: &Port) -> Result<(), Error> {
        let link = match (port.is_software, port.is_roce) {
            (true, _) => "Soft-RoCE".into(),
            (_, true) => "RoCE".into(),
            _ => format!("InfiniBand, LID {}", port.lid),
        };
        let state = if port.is_active { "active" } else { "down" };
        writeln!(out, "{port}  {link}, {state}, MTU {}", port.mtu_bytes)?;
        for gid in &port.gids {
            let kind = match gid.kind {
                GidKind::RoceV1 => "RoCE v1",
                GidKind::RoceV2 => "RoCE v2",
                _ => "InfiniBand",
            };
            writeln!(
                out,
                "  GID {}  {kind}  {}",
                gid.index,
                gid.address.to_canonical()
            )?;
        }
        if !port.has_windows {
            writeln!(
                out,
                "  No memory windows: only the secrecy of keys keeps clients out of each other's mailboxes"
            )?;
        }
        if let Err(problem) = Selector::default().choose(std::slice::from_ref(port)) {
            writeln!(out, "  {problem}")?;
        }
        Ok(())
    }

    pub(crate) fn run() -> Result<(), Error> {
        let mut out = io::stdout().lock();
        verbs::ports()?
            .iter()
            .try_for_each(|port| describe(&mut out, port))?;
        let limit = verbs::memlock_limit()
            .map_or("unlimited".into(), |bytes| format!("{} KiB", bytes >> 10));
        writeln!(out, "memlock limit: {limit}")?;
        let device = Device::open(&Selector::default())?;
        writeln!(
            out,
            "default: --device {}:{}",
            device.port(),
            device.gid().index
        )?;
        // Trying is the only sure test, as some processes are exempt from the limit.
        device.table(ServerConfig::default().table_bytes, 0)?;
        Ok(())
    }
}
