//! The verbs `status`, `add`, `remove` and `transfer`, for a Raft cluster and for the replicas of a RAMP
//! partition. Each prints JSON lines.

use std::io::{self, Write};

use raft_batch::admin::{Command, Report, Verdict};
use raft_batch::{Member, NodeId, Role};
use serde_json::{Value, json};
use txkit_host::net::{Address, Cluster, Protocol};
use txkit_host::raft::{AdminError, Administrator};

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
    /// Where the other nodes reach it [default: its position in --cluster]
    #[arg(long, value_name = "ADDR")]
    address: Option<Address>,
    /// Give it the log, and no vote
    #[arg(long)]
    learner: bool,
}

#[derive(clap::Args)]
pub(crate) struct RemoveArgs<T: Target> {
    #[command(flatten)]
    change: ChangeArgs<T>,
    /// Even if too few of the remaining voters are alive. The cluster then stops until they are back
    #[arg(long)]
    force: bool,
}

#[derive(clap::Args)]
pub(crate) struct TransferArgs<T: Target> {
    #[command(flatten)]
    change: ChangeArgs<T>,
    /// Even if the node does not answer. Writes then wait until it does, or until the timeout
    #[arg(long)]
    force: bool,
}

fn administrator(protocol: Protocol, link: &LinkArgs) -> Result<Administrator, Error> {
    Ok(Administrator::with_protocol(protocol, &link.network()?)?)
}

fn describe_member(member: &Member) -> Value {
    json!({
        "id": member.id().0,
        "address": String::from_utf8_lossy(member.address()),
        "voter": member.is_voter(),
    })
}

fn describe(report: &Report) -> Value {
    let Report {
        status, membership, ..
    } = report;
    let is_learner = membership.get(status.id).is_some_and(|own| !own.has_vote());
    let role = match status.role {
        Role::Leader => "leader",
        Role::Follower if is_learner => "learner",
        Role::Follower => "follower",
        Role::PreCandidate | Role::Candidate => "candidate",
        _ => "other",
    };
    json!({
        "id": status.id.0,
        "role": role,
        "term": status.term.0,
        "leader": status.leader.map(|id| id.0),
        "last": status.last.index.0,
        "commit": status.commit.0,
        "applied": status.applied.0,
        "keys": report.keys,
        "used_bytes": report.used_bytes,
        "cluster_id": status.cluster.map(|id| format!("{id:016x}")),
        "changing": membership.is_joint(),
        "members": membership.members().iter().map(describe_member).collect::<Vec<_>>(),
        "standing": status.standing.to_string(),
        "unseated": report.unseated().map(|id| id.0).collect::<Vec<_>>(),
    })
}

/// Prints a line for each node of `groups`, with its group's position if they `are_partitions`.
pub(crate) fn status(
    protocol: Protocol,
    link: &LinkArgs,
    groups: &[Cluster],
    are_partitions: bool,
) -> Result<(), Error> {
    let all = Cluster::new(
        groups
            .iter()
            .flat_map(Cluster::addresses)
            .cloned()
            .collect(),
    )?;
    let reports = administrator(protocol, link)?.statuses(&all)?;
    let has_answer = reports.iter().any(Result::is_ok);
    let mut reports = reports.into_iter();
    for (position, group) in groups.iter().enumerate() {
        for (address, report) in group.addresses().iter().zip(&mut reports) {
            let mut line = match report {
                Ok(report) => describe(&report),
                Err(error) => json!({ "error": error.to_string() }),
            };
            line["address"] = address.to_string().into();
            if are_partitions {
                line["partition"] = position.into();
            }
            writeln!(io::stdout(), "{line}")?;
        }
    }
    has_answer
        .then_some(())
        .ok_or(Error::failed("no node answered"))
}

/// Adds to a refusal what the operator can do about it. `force` says what --force would do.
fn advise(id: NodeId, error: AdminError, force: &str) -> Error {
    let advice = match error {
        AdminError::Refused(Verdict::NoMajority) => {
            "See in `status` which nodes are down, and start or remove those first."
        }
        AdminError::Refused(Verdict::Unreachable) => {
            "Start it, or choose a node that `status` shows to be up."
        }
        _ => return Error::failed(error),
    };
    Error::failed(format!(
        "refused for node {id}, and nothing has changed: {error}. {advice}{force}"
    ))
}

impl<T: Target> ChangeArgs<T> {
    fn connect(&self) -> Result<(Administrator, &Cluster, NodeId), Error> {
        let (link, nodes, id) = self.target.resolve()?;
        Ok((administrator(T::PROTOCOL, link)?, nodes, NodeId(id.into())))
    }
}

impl<T: Target> AddArgs<T> {
    pub(crate) fn run(&self) -> Result<(), Error> {
        let (mut administrator, nodes, id) = self.change.connect()?;
        let listed = nodes.addresses().get(id.0 as usize);
        let address = self
            .address
            .as_ref()
            .or(listed)
            .ok_or(Error::usage(format!(
                "--cluster has no position {id}; add its address there, or give --address"
            )))?;
        let address = address.to_string();
        let command = if self.learner {
            Command::AddLearner(id, address.as_bytes())
        } else {
            Command::AddVoter(id, address.as_bytes())
        };
        let mut has_warned = false;
        let watch = |leader: &Report| {
            if let Some(member) = leader.membership.get(id)
                && member.address() != address.as_bytes()
                && !has_warned
            {
                has_warned = true;
                let old = member.address().escape_ascii();
                let _ = writeln!(
                    io::stderr(),
                    "txkit: node {id} is a member at {old}, and this moves it to {address}. To undo that, run `add` again with --address {old}"
                );
            }
        };
        let report = administrator.pursue_watching(nodes, command, self.change.timeout, watch);
        let report = report.map_err(|error| advise(id, error, ""))?;
        Ok(writeln!(io::stdout(), "{}", describe(&report))?)
    }
}

impl<T: Target> RemoveArgs<T> {
    pub(crate) fn run(&self) -> Result<(), Error> {
        const FORCE: &str =
            " With --force it is removed anyway, and the cluster stops until they are back.";
        let (mut administrator, nodes, id) = self.change.connect()?;
        let removal = if self.force {
            administrator.force_remove(nodes, id, self.change.timeout)
        } else {
            administrator.remove(nodes, id, self.change.timeout)
        };
        let removal = removal.map_err(|error| advise(id, error, FORCE))?;
        if !removal.was_member {
            let _ = writeln!(
                io::stderr(),
                "txkit: node {id} is not a member, so nothing has changed"
            );
        }
        let mut line = describe(&removal.report);
        line["was_member"] = removal.was_member.into();
        Ok(writeln!(io::stdout(), "{line}")?)
    }
}

impl<T: Target> TransferArgs<T> {
    pub(crate) fn run(&self) -> Result<(), Error> {
        const FORCE: &str =
            " With --force it is offered the lead anyway, and writes wait meanwhile.";
        let (mut administrator, nodes, id) = self.change.connect()?;
        let command = if self.force {
            Command::ForceTransfer(id)
        } else {
            Command::Transfer(id)
        };
        let mut is_member = false;
        let watch = |leader: &Report| is_member = leader.membership.get(id).is_some();
        let report = administrator.pursue_watching(nodes, command, self.change.timeout, watch);
        let report = report.map_err(|error| match error {
            AdminError::Refused(Verdict::NotVoter) if !is_member => {
                Error::failed(format!("node {id} is not a member, and {error}"))
            }
            _ => advise(id, error, FORCE),
        })?;
        Ok(writeln!(io::stdout(), "{}", describe(&report))?)
    }
}
