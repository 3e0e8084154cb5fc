//! Once warm, neither the pipeline nor the server allocates.

use ramp_core::Outcome;
use txkit_host::ramp::{ClientConfig, Pipeline, Server, ServerConfig};

/// Runs both ends on this thread, where the allocator counts.
fn run(server: &mut Server, pipeline: &mut Pipeline, rounds: usize) {
    const KEYS: [&str; 4] = ["a", "b", "c", "d"];
    for _ in 0..rounds {
        pipeline
            .write(0, KEYS.map(|key| (key, Some([1; 500]))))
            .unwrap();
        pipeline.read(1, KEYS).unwrap();
        let mut ended = 0;
        while ended < 2 {
            pipeline.turn(Some(0)).unwrap();
            server.turn(Some(0)).unwrap();
            while let Some((client, event)) = pipeline.poll_event() {
                assert_eq!(event.outcome, Outcome::Committed);
                pipeline.release(client, event.txn);
                ended += 1;
            }
        }
    }
}

#[test]
fn warm_drivers_allocate_nothing() {
    let shm = format!("shm://warm-{0}-0,shm://warm-{0}-1", std::process::id());
    for (cluster, one_sided) in [("tcp://127.0.0.1:0,tcp://127.0.0.1:0", false), (&shm, true)] {
        // Timers would dial other partitions and batch up retransmissions on a slow machine.
        let (mut server_config, mut config) = (ServerConfig::default(), ClientConfig::default());
        server_config.partition.termination_ns = 600_000_000_000;
        (config.client.one_sided, config.client.retransmit_ns) = (one_sided, 5_000_000_000);
        let mut server = Server::bind(&cluster.parse().unwrap(), &[0, 1], &server_config).unwrap();
        let mut pipeline = Pipeline::connect(server.topology(), 2, &config).unwrap();
        run(&mut server, &mut pipeline, 1000);
        let counted = allocation_counter::measure(|| run(&mut server, &mut pipeline, 1000));
        assert_eq!(counted.count_total, 0, "{cluster}");
    }
}
