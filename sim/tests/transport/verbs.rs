//! What only a real device can show: keys, queue pair states and adoption.

#![allow(unsafe_code)]

use std::ptr::{NonNull, null_mut};

use ibverbs_sys::{self as sys, ibv_access_flags as Access};
use rdma_transport::verbs::{
    Depths, Device, Endpoint, Export, Offer, Parts, Selector, VerbsError, VerbsFabric, raw,
};
use rdma_transport::{
    Channel, ChannelConfig, ChannelError, FabricError, Interest, Miss, Mode, SharedTable,
};
use txkit_base::Mirror;

use crate::rigs::{Connection, Rig, TABLE_BYTES, is_readable};
use crate::rules::{self, finish_read, until};

/// Where an offer has the mailbox's address and key, and the table's key and address.
const MAILBOX_ADDRESS: usize = 56;
const MAILBOX_KEY: usize = 64;
const TABLE_KEY: usize = 68;
const TABLE_ADDRESS: usize = 72;

type OfferBytes = [u8; Offer::BYTES];

fn device() -> Device {
    Device::open(&Selector::default()).unwrap()
}

fn config(mode: Mode, seed: u64) -> ChannelConfig {
    let mut config = ChannelConfig::new(mode, seed);
    (config.slots, config.slot_bytes) = [(16, 1024), (2, 128)][seed as usize % 2];
    (config.max_reads, config.landing_bytes) = (32, 16 << 10);
    config
}

/// Joins a client to a server. `edit` may change what the client is told.
fn join(
    [client, server]: [Endpoint; 2],
    edit: impl FnOnce(&mut OfferBytes),
) -> [Channel<VerbsFabric>; 2] {
    let (request, mut reply) = (client.offer(), server.offer().to_bytes());
    edit(&mut reply);
    [
        client.connect(&Offer::from_bytes(&reply).unwrap()).unwrap(),
        server.connect(&request).unwrap(),
    ]
}

fn endpoints(device: &Device, config: &ChannelConfig, table: Export) -> [Endpoint; 2] {
    [None, Some(table)].map(|table| Endpoint::new(device, config, table).unwrap())
}

impl Rig for VerbsFabric {
    type Table = SharedTable;

    const SEEDS: u64 = 2;

    fn connect(mode: Mode, seed: u64) -> Connection<Self> {
        let device = device();
        let (table, export) = device.table(TABLE_BYTES, seed).unwrap();
        let ends = join(endpoints(&device, &config(mode, seed), export), |_| ());
        Connection { ends, table, seed }
    }

    fn is_signalled(&self) -> bool {
        is_readable(self.fd().unwrap())
    }
}

/// The error that the work posted so far ends in.
fn failure(channel: &mut Channel<VerbsFabric>) -> ChannelError {
    until(|| {
        channel
            .flush()
            .and_then(|()| channel.can_send())
            .and_then(|_| channel.has_read())
            .err()
    })
}

fn copy(offer: &mut OfferBytes, from: &OfferBytes, [address, key]: [usize; 2]) {
    offer[MAILBOX_ADDRESS..][..8].copy_from_slice(&from[address..][..8]);
    offer[MAILBOX_KEY..][..4].copy_from_slice(&from[key..][..4]);
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn a_client_cannot_write_the_table_or_another_clients_mailbox() {
    let (device, config) = (device(), config(Mode::Write, 2));
    let (mut table, export) = device.table(TABLE_BYTES, 1).unwrap();
    let (slot, mut known) = (
        table.publish(None, b"k", &[b"v"]).unwrap(),
        [0; Offer::BYTES],
    );
    let [mut other, mut other_server] =
        join(endpoints(&device, &config, export), |offer| known = *offer);
    for target in [[TABLE_ADDRESS, TABLE_KEY], [MAILBOX_ADDRESS, MAILBOX_KEY]] {
        assert!(
            target[1] == TABLE_KEY || device.port().has_windows,
            "this device cannot tie a mailbox to its connection"
        );
        let [mut client, _server] = join(endpoints(&device, &config, export), |offer| {
            copy(offer, &known, target)
        });
        assert_eq!(client.send(&mut &[7; 100][..]), Ok(true));
        assert_eq!(failure(&mut client), FabricError::Access.into());
    }
    // With the same nonce, a frame that had landed would have been taken as input.
    assert_eq!(other_server.has_input(), Ok(false));
    assert_eq!(other.read(slot, b"k", 0), Ok(true));
    assert_eq!(finish_read(&mut other, || ()).1.unwrap(), b"v");
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn a_wrong_key_or_that_of_a_replaced_table_is_an_error_and_a_new_connection_works() {
    let (device, config) = (device(), config(Mode::Write, 2));
    // In this order, or the device could give the new table the same key and address.
    let [(old, replaced), (mut table, export)] =
        [1, 2].map(|boot| device.table(TABLE_BYTES, boot).unwrap());
    drop(old);
    let slot = table.publish(None, b"k", &[b"v"]).unwrap();
    let reading = |export, flip: u8| {
        let mut ends = join(endpoints(&device, &config, export), |offer| {
            offer[TABLE_KEY] ^= flip
        });
        assert_eq!(ends[0].read(slot, b"k", 0), Ok(true));
        ends
    };
    for mut ends in [reading(export, 0x55), reading(replaced, 0)] {
        assert_eq!(failure(&mut ends[0]), FabricError::Access.into());
    }
    assert_eq!(
        finish_read(&mut reading(export, 0)[0], || ()).1.unwrap(),
        b"v"
    );
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn a_reset_ends_pending_work_at_once() {
    for qp_state in [
        sys::ibv_qp_state::IBV_QPS_RESET,
        sys::ibv_qp_state::IBV_QPS_ERR,
    ] {
        let Connection {
            ends: [mut channel, peer],
            mut table,
            ..
        } = VerbsFabric::connect(Mode::SendRecv, 2);
        drop(peer);
        assert_eq!(
            channel.read(table.publish(None, b"k", &[]).unwrap(), b"k", 0),
            Ok(true)
        );
        assert_eq!(
            (channel.send(&mut &b"m"[..]), channel.flush()),
            (Ok(true), Ok(()))
        );
        let (mut to, mask) = (
            sys::ibv_qp_attr {
                qp_state,
                ..Default::default()
            },
            sys::ibv_qp_attr_mask::IBV_QP_STATE.0 as i32,
        );
        // SAFETY: the channel keeps its queue pair alive.
        let status = unsafe {
            sys::ibv_modify_qp(channel.fabric().queue_pair().as_ptr().cast(), &mut to, mask)
        };
        assert_eq!(status, 0);
        for result in [channel.has_read(), channel.can_send(), channel.has_input()] {
            assert_eq!(result, Err(FabricError::Disconnected.into()));
        }
    }
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn a_read_that_outlives_its_slot_is_a_miss_and_a_retry_succeeds() {
    let Connection {
        ends: [mut channel, _peer],
        mut table,
        ..
    } = VerbsFabric::connect(Mode::Write, 2);
    let slot = table.publish(None, b"k", &[&[0; 1500]]).unwrap();
    assert_eq!(channel.read(slot, b"k", 0), Ok(true));
    let slot = table.publish(None, b"k", &[&[1; 1500]]).unwrap();
    assert_eq!(finish_read(&mut channel, || ()).1, Err(Miss::Reused));

    let done = std::sync::atomic::AtomicBool::new(false);
    let reads = std::thread::scope(|scope| {
        scope.spawn(|| {
            for fill in (0..=255)
                .cycle()
                .take_while(|_| !done.load(std::sync::atomic::Ordering::Relaxed))
            {
                assert_eq!(
                    table.publish(Some(slot), b"k", &[&[fill; 1500]]),
                    Some(slot)
                );
            }
        });
        let read = |_| {
            channel
                .read(slot, b"k", 0)
                .map(|_| finish_read(&mut channel, || ()).1)
        };
        let reads: Result<Vec<_>, _> = (0..300).map(read).collect();
        done.store(true, std::sync::atomic::Ordering::Relaxed);
        reads.unwrap()
    });
    assert!(
        reads
            .iter()
            .flatten()
            .all(|image| *image == [image[0]; 1500])
    );
    assert_eq!(channel.read(slot, b"k", 0), Ok(true));
    assert!(finish_read(&mut channel, || ()).1.is_ok());
}

/// A server's own objects. They are left to the end of the process.
struct Own(NonNull<sys::ibv_pd>);

impl Own {
    fn new() -> Self {
        let name = std::ffi::CString::new(&*device().port().device).unwrap();
        // SAFETY: the list has the device, and each result is checked before its use.
        unsafe {
            let list = sys::ibv_get_device_list(null_mut());
            let mut devices = (0..).map(|index| *list.add(index));
            let device = devices.find(|&device| {
                std::ffi::CStr::from_ptr(sys::ibv_get_device_name(device)) == &*name
            });
            let context = NonNull::new(sys::ibv_open_device(device.unwrap())).unwrap();
            Self(NonNull::new(sys::ibv_alloc_pd(context.as_ptr())).unwrap())
        }
    }

    fn region(&self, bytes: usize, access: Access) -> NonNull<raw::ibv_mr> {
        let memory = vec![u64::MAX; bytes / 8].leak().as_mut_ptr();
        // SAFETY: the memory is never freed.
        NonNull::new(unsafe {
            sys::ibv_reg_mr(self.0.as_ptr(), memory.cast(), bytes, access.0 as i32)
        })
        .unwrap()
        .cast()
    }

    /// With a completion queue for each direction, and a local region that is part of a larger one.
    fn parts(&self, config: &ChannelConfig, with_channel: bool) -> Parts {
        let Depths { send, receive, .. } = Depths::of(config);
        // SAFETY: the domain is live, and a queue that could not be made fails the queue pair.
        let queue_pair = unsafe {
            let context = self.0.as_ref().context;
            let channel = if with_channel {
                sys::ibv_create_comp_channel(context)
            } else {
                null_mut()
            };
            let [send_cq, recv_cq] = [send, receive]
                .map(|depth| sys::ibv_create_cq(context, depth as i32, null_mut(), channel, 0));
            let cap = sys::ibv_qp_cap {
                max_send_wr: send,
                max_recv_wr: receive,
                max_send_sge: 1,
                max_recv_sge: 1,
                max_inline_data: 0,
            };
            let mut wanted = sys::ibv_qp_init_attr {
                send_cq,
                recv_cq,
                cap,
                qp_type: sys::ibv_qp_type::IBV_QPT_RC,
                sq_sig_all: 1,
                ..Default::default()
            };
            NonNull::new(sys::ibv_create_qp(self.0.as_ptr(), &mut wanted)).unwrap()
        };
        let writable = Access::IBV_ACCESS_LOCAL_WRITE;
        let open = writable | Access::IBV_ACCESS_REMOTE_WRITE | Access::IBV_ACCESS_REMOTE_READ;
        let mut parts = Parts::new(
            queue_pair.cast(),
            self.region(4096 + config.local_bytes(), writable),
            self.region(config.mailbox_bytes(), open),
        );
        parts.local_offset = 4096;
        parts
    }
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn adopted_objects_keep_the_rules_and_stay_their_owners() {
    let own = Own::new();
    // SAFETY: the objects are never destroyed, and each has one user at a time.
    unsafe {
        let (adopted, other) = (
            Device::adopt(own.0.cast(), &Selector::default()).unwrap(),
            device(),
        );
        let connect = |config: &ChannelConfig, parts| {
            let region = own.region(TABLE_BYTES, Access::IBV_ACCESS_REMOTE_READ);
            let (table, export) = adopted.adopt_table(region, 1).unwrap();
            let server = Endpoint::adopt(&adopted, config, Some(export), parts).unwrap();
            let ends = join(
                [Endpoint::new(&other, config, None).unwrap(), server],
                |_| (),
            );
            Connection {
                ends,
                table,
                seed: 1,
            }
        };
        for config in [Mode::Write, Mode::SendRecv].map(|mode| config(mode, 2)) {
            let lent_twice = own.parts(&config, true);
            rules::a_sleeper_is_woken_for_all_that_it_waits_for(connect(&config, lent_twice));
            rules::messages_arrive_whole_and_in_order(connect(&config, lent_twice));
            let parts = own.parts(&config, false);
            let mut connection = connect(&config, parts);
            assert_eq!(connection.ends[1].arm(Interest::INPUT), Ok(false));
            rules::a_read_gives_the_current_image_or_a_miss(connection);
            assert_eq!(sys::ibv_destroy_qp(parts.queue_pair.as_ptr().cast()), 0);
            assert_eq!(sys::ibv_dereg_mr(parts.mailbox.as_ptr().cast()), 0);
        }

        let (small, large) = (config(Mode::Write, 1), ChannelConfig::new(Mode::Write, 1));
        let mut shallow = own.parts(&large, false);
        shallow.queue_pair = own.parts(&small, false).queue_pair;
        for (device, parts, cause) in [
            (&adopted, shallow, "not deep enough"),
            (&adopted, own.parts(&small, false), "are needed"),
            (&other, own.parts(&large, false), "protection domain"),
        ] {
            let error: VerbsError = Endpoint::adopt(device, &large, None, parts).unwrap_err();
            assert!(error.to_string().contains(cause), "{error}");
        }
    }
}
