//! How verbs connections open: a TCP handshake, and then an exchange of offers.
//!
//! The dialler sends its offer. The acceptor connects and sends its own, or the reason why it
//! cannot. The dialler connects and says so. The socket then only shows the peer's death.

use std::io;
use std::net::SocketAddr;
use std::os::fd::{AsRawFd, RawFd};

use mio::net::TcpListener;
use rdma_transport::verbs::{Device, Endpoint, Export, Offer, VerbsError, VerbsFabric};
use rdma_transport::{Channel, ChannelConfig, SharedTable};

use super::LinkError;
use super::channel::{ChannelLink, Opening};
use super::handshake::Carrier;
use super::link::{Acceptor, Link, Readiness, Settings, copying};
use super::tcp::TcpLink;
use crate::random_seed;

const OFFER: u8 = 0;
const REFUSAL: u8 = 1;
const READY: u8 = 2;
/// Locked memory is scarce, so one-sided reads get less room than on shared memory.
const LANDING_BYTES: usize = 512 << 10;

impl From<VerbsError> for LinkError {
    fn from(error: VerbsError) -> Self {
        Self::Verbs(error.to_string())
    }
}

/// The network's device, opened when first needed.
fn device(settings: &Settings) -> Result<Device, VerbsError> {
    if let Some(device) = settings.device.get() {
        return Ok(device.clone());
    }
    let device = Device::open(&settings.config.device.parse()?)?;
    Ok(settings.device.get_or_init(|| device).clone())
}

pub(super) fn connect(
    address: SocketAddr,
    settings: &Settings,
) -> Result<Box<dyn Link>, LinkError> {
    let mut config = ChannelConfig::new(settings.config.mode, random_seed()?);
    config.landing_bytes = LANDING_BYTES;
    let step = Step::Dialling(device(settings)?, config);
    Ok(Exchange::link(
        TcpLink::connect(address, Carrier::Verbs, settings)?,
        step,
        settings,
    ))
}

pub(super) fn listen(
    socket: TcpListener,
    table_bytes: usize,
    settings: &Settings,
) -> Result<(Box<dyn Acceptor>, SharedTable), LinkError> {
    let device = device(settings)?;
    let (table, export) = device.table(table_bytes, random_seed()?)?;
    Ok((
        Box::new(Listener {
            socket,
            device,
            export,
        }),
        table,
    ))
}

struct Listener {
    socket: TcpListener,
    device: Device,
    export: Export,
}

impl Acceptor for Listener {
    fn fd(&self) -> RawFd {
        self.socket.as_raw_fd()
    }

    fn accept(&mut self, settings: &Settings) -> Result<Box<dyn Link>, LinkError> {
        let side = TcpLink::accept(&self.socket, Carrier::Verbs, settings)?;
        Ok(Exchange::link(
            side,
            Step::Accepting(self.device.clone(), self.export),
            settings,
        ))
    }

    fn refuse(&mut self, settings: &Settings) -> io::Result<()> {
        self.socket.refuse(settings)
    }
}

/// Nothing is made on the device until the peer has proved itself.
enum Step {
    Dialling(Device, ChannelConfig),
    Offered(Box<Endpoint>),
    Accepting(Device, Export),
    Answered(Box<Channel<VerbsFabric>>),
    Over,
}

struct Exchange {
    side: TcpLink,
    step: Step,
}

impl Exchange {
    fn link(side: TcpLink, step: Step, settings: &Settings) -> Box<dyn Link> {
        Box::new(ChannelLink::new(Self { side, step }, settings))
    }

    fn say(&mut self, kind: u8, body: &[u8]) -> Result<(), LinkError> {
        self.side.send(&mut copying(&[&[kind], body].concat()))?;
        self.side.flush()
    }

    fn hear(&mut self) -> Result<Option<Vec<u8>>, LinkError> {
        while self.side.poll()? {
            if let Some(message) = self.side.receive()? {
                return Ok(Some(message.into()));
            }
        }
        Ok(None)
    }
}

fn answer(
    device: &Device,
    export: Export,
    request: &[u8],
) -> Result<(Offer, Channel<VerbsFabric>), VerbsError> {
    let request = Offer::from_bytes(request)?;
    // The ring stays the default one, whatever the peer asks for.
    let mut config = ChannelConfig::new(request.config().mode, request.config().nonce);
    (config.max_reads, config.landing_bytes) = (0, 0);
    let endpoint = Endpoint::new(device, &config, Some(export))?;
    Ok((endpoint.offer(), endpoint.connect(&request)?))
}

impl Opening for Exchange {
    type Fabric = VerbsFabric;

    fn fd(&self) -> RawFd {
        self.side.fd()
    }

    fn second_fd(fabric: &VerbsFabric) -> Option<RawFd> {
        fabric.fd().map(|fd| fd.as_raw_fd())
    }

    fn advance(&mut self, ready: Readiness) -> Result<Option<Channel<VerbsFabric>>, LinkError> {
        if !self.side.handle_socket(ready)? {
            return Ok(None);
        }
        if let Step::Dialling(device, config) = &self.step {
            let endpoint = Endpoint::new(device, config, None)?;
            self.say(OFFER, &endpoint.offer().to_bytes())?;
            self.step = Step::Offered(Box::new(endpoint));
        }
        self.side.flush()?;
        while let Some(message) = self.hear()? {
            match (std::mem::replace(&mut self.step, Step::Over), &message[..]) {
                (Step::Accepting(device, export), [OFFER, request @ ..]) => {
                    let (reply, channel) =
                        answer(&device, export, request).inspect_err(|error| {
                            tracing::warn!(%error, "cannot accept a verbs connection");
                            // A courtesy: the connection closes whether or not the peer hears why.
                            let _ = self.say(REFUSAL, error.to_string().as_bytes());
                        })?;
                    self.say(OFFER, &reply.to_bytes())?;
                    self.step = Step::Answered(Box::new(channel));
                }
                (Step::Offered(endpoint), [OFFER, reply @ ..]) => {
                    let channel = endpoint.connect(&Offer::from_bytes(reply)?)?;
                    return self.say(READY, &[]).map(|()| Some(channel));
                }
                (Step::Offered(_), [REFUSAL, cause @ ..]) => {
                    let cause = String::from_utf8_lossy(cause).replace(char::is_control, " ");
                    return Err(LinkError::Verbs(format!("at the peer: {cause}")));
                }
                (Step::Answered(channel), [READY]) => return Ok(Some(*channel)),
                _ => return Err(LinkError::Foreign),
            }
        }
        Ok(None)
    }
}
