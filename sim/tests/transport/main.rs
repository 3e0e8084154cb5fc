//! One set of rules for channels and tables, on every fabric.

mod rigs;
mod rules;
mod slots;
#[cfg(feature = "verbs")]
#[path = "verbs.rs"]
mod verbs_only;

macro_rules! conformance {
    ($(#[$attribute:meta])* $fabric:ident: $rig:ty) => {
        conformance!(@each [$(#[$attribute])*] $fabric, $rig;
            messages_arrive_whole_and_in_order,
            a_sleeper_is_woken_for_all_that_it_waits_for,
            frames_reads_and_a_credit_fill_the_send_queue_together,
            overlapping_reads_never_run_out_of_room,
            publishing_caching_and_reading_allocate_nothing,
            a_read_gives_the_current_image_or_a_miss,
            a_dead_peer_ends_all_pending_work
        );
    };
    (@each $attributes:tt $fabric:ident, $rig:ty; $($rule:ident),*) => {
        mod $fabric {
            $(conformance!(@one $attributes $rig, $rule);)*
        }
    };
    (@one [$(#[$attribute:meta])*] $rig:ty, $rule:ident) => {
        #[test]
        $(#[$attribute])*
        fn $rule() {
            crate::rules::for_each_connection::<$rig>(crate::rules::$rule::<$rig>);
        }
    };
}

conformance!(simulated: txkit_sim::fabric::SimFabric);
conformance!(shm: rdma_transport::shm::ShmFabric);
#[cfg(feature = "verbs")]
conformance!(#[ignore = "needs an RDMA device: `make test-verbs`"] verbs: rdma_transport::verbs::VerbsFabric);

#[cfg(not(feature = "verbs"))]
#[test]
#[ignore = "needs the verbs feature and an RDMA device: `make test-verbs`"]
fn verbs() {
    panic!("this build has no verbs fabric");
}
