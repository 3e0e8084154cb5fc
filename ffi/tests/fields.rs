//! Checks that C has every setting and every counter that Rust has.

#![cfg(all(
    feature = "ramp",
    feature = "raft",
    feature = "cicada",
    feature = "dstm",
    feature = "segment",
    feature = "rdma"
))]

use std::fmt::Debug;

use txkit_base::Counters;

/// The type and name of each field of a struct in the header.
fn in_c(name: &str) -> Vec<(String, String)> {
    let header =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../include/txkit.h"))
            .unwrap();
    let (_, body) = header
        .split_once(&format!("typedef struct {name} {{"))
        .expect(name);
    let lines = body
        .lines()
        .take_while(|line| !line.starts_with('}'))
        .map(str::trim);
    let fields = lines
        .filter(|line| !line.starts_with(['/', '*']))
        .filter_map(|line| line.split([';', '[']).next()?.rsplit_once(' '));
    fields
        .map(|(kind, name)| (kind.into(), name.into()))
        .collect()
}

fn check_counters<T: Counters>(name: &str) {
    let fields = T::default()
        .metrics()
        .map(|metric| ("uint64_t".into(), metric.name.into()));
    assert_eq!(
        in_c(name),
        fields.collect::<Vec<_>>(),
        "{name} must have Rust's fields, in their order"
    );
    for metric in T::default().metrics() {
        assert!(
            (1..=255).contains(&metric.help.len()),
            "the help of {name}.{} must be there, and fit a txk_detail",
            metric.name
        );
    }
}

/// `apart` lists the Rust fields that C has in another form, or does without.
fn check_config(name: &str, config: impl Debug, apart: &[&str]) {
    let (text, fields) = (format!("{config:#?}"), in_c(name));
    let own = text
        .lines()
        .filter_map(|line| line.strip_prefix("    ")?.split_once(": "))
        .map(|field| field.0);
    let own: Vec<_> = own.filter(|field| !field.starts_with(' ')).collect();
    assert!(
        !own.is_empty() && apart.iter().all(|field| own.contains(field)),
        "{name}: {own:?}"
    );
    for field in own {
        assert_ne!(
            fields.iter().any(|other| other.1 == field),
            apart.contains(&field),
            "{name} must have {field}, or this test must list it"
        );
    }
}

#[test]
fn c_has_every_counter() {
    check_counters::<ramp_core::PartitionCounters>("txk_ramp_partition_counters");
    check_counters::<ramp_core::ClientCounters>("txk_ramp_client_counters");
    check_counters::<raft_batch::NodeCounters>("txk_raft_node_counters");
    check_counters::<raft_batch::ReplicaCounters>("txk_raft_replica_counters");
    check_counters::<raft_batch::ClientCounters>("txk_raft_client_counters");
    check_counters::<cicada_core::StoreCounters>("txk_cicada_store_counters");
    check_counters::<cicada_core::WorkerCounters>("txk_cicada_worker_counters");
    check_counters::<dstm_kv::ClientCounters>("txk_dstm_client_counters");
    check_counters::<segment_core::ReplicaCounters>("txk_segment_replica_counters");
    check_counters::<rdma_transport::ChannelCounters>("txk_rdma_channel_counters");
    check_counters::<rdma_transport::TableCounters>("txk_rdma_table_counters");
}

#[test]
fn c_has_every_setting_of_ramp() {
    use ramp_core::{ClientConfig, Limits, PartitionConfig};
    check_config("txk_ramp_client_config", ClientConfig::new(1, 0), &[]);
    check_config(
        "txk_ramp_partition_config",
        PartitionConfig::new(0, 1, 0),
        &["limits"],
    );
    check_config("txk_ramp_partition_config", Limits::default(), &[]);
    check_config("txk_ramp_limits", Limits::default(), &[]);
}

#[test]
fn c_has_every_setting_of_raft() {
    use raft_batch::{ClientConfig, Limits, Membership, NodeId, ReplicaConfig};
    let replica = ReplicaConfig::new(NodeId(0), Membership::default(), 0);
    check_config("txk_raft_client_config", ClientConfig::new(0), &[]);
    check_config("txk_raft_node_config", &replica.node, &["founders"]);
    check_config("txk_raft_replica_config", &replica, &["node", "limits"]);
    check_config("txk_raft_replica_config", Limits::default(), &[]);
    let files = raft_batch::files::FilesConfig::new(NodeId(0), Membership::default(), 0);
    check_config("txk_raft_files_config", files, &["founders"]);
    check_config("txk_raft_limits", Limits::default(), &[]);
}

#[test]
fn c_has_every_setting_of_cicada() {
    use cicada_core::{Index, LogConfig, StoreConfig, TableConfig};
    check_config(
        "txk_cicada_store_config",
        StoreConfig::new(&[], 1, 0),
        &["tables", "log"],
    );
    check_config(
        "txk_cicada_store_config",
        LogConfig::default(),
        &["buffer_bytes"],
    );
    check_config("txk_cicada_table", TableConfig::new(Index::None, 1), &[]);
}

#[test]
fn c_has_every_setting_of_dstm_segments_and_channels() {
    use rdma_transport::{ChannelConfig, Mode};
    check_config("txk_dstm_client_config", dstm_kv::ClientConfig::new(0), &[]);
    check_config(
        "txk_segment_replica_config",
        segment_core::ReplicaConfig::new(0, 1, 1),
        &[],
    );
    check_config(
        "txk_rdma_channel_config",
        ChannelConfig::new(Mode::Write, 0),
        &[],
    );
}
