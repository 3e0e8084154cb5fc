//! The verbs `status`, `add`, `remove` and `transfer`, for a Raft cluster and for the replicas of a RAMP
//! partition. Each prints JSON lines.

use std::io::{self, Write};

use raft_batch::admin::{Command, Report};
use raft_batch::{Member, NodeId, Role};
use serde_json::{Value, json};
use txkit_host::net::{Address, Cluster, NetworkConfig, Protocol};
use txkit_host::raft::Administrator;

use crate::cluster::LinkArgs;
use crate::error::Error;

/// The flags that name one node of a group.
pub(crate) trait Target: clap::Args {
    const PROTOCOL: Protocol;

    /// How to reach the group, its nodes, and the position of this one.
    fn resolve(&self) -> Result<(&LinkArgs, &Cluster, u16), Error>;
}

#[derive(clap::Args)]
pub(crate) struct ChangeArgs<T: Target> {
    #[command(flatten)]
    target: T,
    /// How long to keep trying
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::input::seconds)]
    timeout: u64,
}

#[derive(clap::Args)]
pub(crate) struct AddArgs<T: Target> {
    #[command(flatten)]
    change: ChangeArgs<T>,
    /// Where the node listens [default: its position in --cluster]
    #[arg(long, value_name = "ADDR")]
    address: Option<Address>,
    /// Give it the log, and no vote
    #[arg(long)]
    learner: bool,
}

fn administrator(protocol: Protocol, link: &LinkArgs) -> Result<Administrator, Error> {
    let mut config = NetworkConfig::default();
    link.apply(&mut config)?;
    Ok(Administrator::with_protocol(protocol, &config)?)
}

fn describe(
    Report {
        status,
        membership,
        keys,
        used_bytes,
        ..
    }: &Report,
) -> Value {
    let role = match status.role {
        Role::Leader => "leader",
        Role::Follower
            if membership
                .get(status.id)
                .is_some_and(|member| !member.has_vote()) =>
        {
            "learner"
        }
        Role::Follower => "follower",
        Role::PreCandidate | Role::Candidate => "candidate",
        _ => "other",
    };
    let member = |member: &Member| json!({ "id": member.id().0, "address": String::from_utf8_lossy(member.address()), "voter": member.is_voter() });
    json!({
        "id": status.id.0, "role": role, "term": status.term.0, "leader": status.leader.map(|id| id.0),
        "last": status.last.index.0, "commit": status.commit.0, "applied": status.applied.0,
        "keys": keys, "used_bytes": used_bytes, "cluster_id": status.cluster.map(|id| format!("{id:016x}")),
        "changing": membership.is_joint(), "members": membership.members().iter().map(member).collect::<Vec<_>>(),
    })
}

/// Prints a line for each of `nodes`, with the number of its partition if it has one.
pub(crate) fn status<'a>(
    protocol: Protocol,
    link: &LinkArgs,
    nodes: impl Iterator<Item = (Option<usize>, &'a Address)>,
) -> Result<(), Error> {
    let (mut administrator, mut answered) = (administrator(protocol, link)?, false);
    for (partition, address) in nodes {
        let report = administrator.ask(address, Command::Status);
        answered |= report.is_ok();
        let mut line = report.map_or_else(
            |error| json!({ "error": error.to_string() }),
            |report| describe(&report),
        );
        line["address"] = address.to_string().into();
        if let Some(partition) = partition {
            line["partition"] = partition.into();
        }
        writeln!(io::stdout(), "{line}")?;
    }
    answered
        .then_some(())
        .ok_or(Error::failed("no node answered"))
}

impl<T: Target> ChangeArgs<T> {
    pub(crate) fn pursue<'b>(
        &self,
        command: impl FnOnce(NodeId) -> Command<'b>,
    ) -> Result<(), Error> {
        let (link, nodes, id) = self.target.resolve()?;
        let command = command(NodeId(id.into()));
        let report = administrator(T::PROTOCOL, link)?.pursue(nodes, command, self.timeout)?;
        Ok(writeln!(io::stdout(), "{}", describe(&report))?)
    }
}

impl<T: Target> AddArgs<T> {
    pub(crate) fn run(&self) -> Result<(), Error> {
        let (_, nodes, id) = self.change.target.resolve()?;
        let address = self
            .address
            .as_ref()
            .or(nodes.addresses().get(usize::from(id)));
        let address = address
            .ok_or(Error::usage(format!(
                "--cluster has no position {id}; add its address there, or give --address"
            )))?
            .to_string();
        self.change.pursue(|id| {
            if self.learner {
                Command::AddLearner(id, address.as_bytes())
            } else {
                Command::AddVoter(id, address.as_bytes())
            }
        })
    }
}
