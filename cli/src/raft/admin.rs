//! `txkit raft status`, `add`, `remove` and `transfer`. Each prints JSON lines.

use std::io::{self, Write};

use raft_batch::admin::{Command, Report};
use raft_batch::{Member, NodeId, Role};
use serde_json::{Value, json};
use txkit_host::net::{Address, NetworkConfig};
use txkit_host::raft::Administrator;

use crate::cluster::ClusterArgs;
use crate::error::Error;

/// Print each node's role, log and members
#[derive(clap::Args)]
pub(crate) struct StatusArgs {
    #[command(flatten)]
    cluster: ClusterArgs,
}

#[derive(clap::Args)]
pub(crate) struct NodeArgs {
    #[command(flatten)]
    cluster: ClusterArgs,
    /// The node's id: the position that it was started with
    #[arg(long, value_name = "I")]
    id: u16,
    /// How long to keep trying
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::input::seconds)]
    timeout: u64,
}

#[derive(clap::Args)]
pub(crate) struct AddArgs {
    #[command(flatten)]
    node: NodeArgs,
    /// Where the node listens [default: its position in --cluster]
    #[arg(long, value_name = "ADDR")]
    address: Option<Address>,
    /// Give it the log, and no vote
    #[arg(long)]
    learner: bool,
}

fn administrator(cluster: &ClusterArgs) -> Result<Administrator, Error> {
    let mut config = NetworkConfig::default();
    cluster.apply(&mut config)?;
    Ok(Administrator::new(&config)?)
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

pub(super) fn status(StatusArgs { cluster }: &StatusArgs) -> Result<(), Error> {
    let (mut administrator, mut answered) = (administrator(cluster)?, false);
    for address in cluster.cluster.addresses() {
        let report = administrator.ask(address, Command::Status);
        answered |= report.is_ok();
        let mut line = report.map_or_else(
            |error| json!({ "error": error.to_string() }),
            |report| describe(&report),
        );
        line["address"] = address.to_string().into();
        writeln!(io::stdout(), "{line}")?;
    }
    answered
        .then_some(())
        .ok_or(Error::failed("no node answered"))
}

impl NodeArgs {
    pub(super) fn pursue<'b>(
        &self,
        command: impl FnOnce(NodeId) -> Command<'b>,
    ) -> Result<(), Error> {
        let report = administrator(&self.cluster)?.pursue(
            &self.cluster.cluster,
            command(NodeId(self.id.into())),
            self.timeout,
        )?;
        Ok(writeln!(io::stdout(), "{}", describe(&report))?)
    }
}

pub(super) fn add(
    AddArgs {
        node,
        address,
        learner,
    }: &AddArgs,
) -> Result<(), Error> {
    let address = address
        .as_ref()
        .or(node.cluster.cluster.addresses().get(usize::from(node.id)));
    let address = address
        .ok_or(Error::usage(format!(
            "--cluster has no position {}; add its address there, or give --address",
            node.id
        )))?
        .to_string();
    node.pursue(|id| {
        if *learner {
            Command::AddLearner(id, address.as_bytes())
        } else {
            Command::AddVoter(id, address.as_bytes())
        }
    })
}
