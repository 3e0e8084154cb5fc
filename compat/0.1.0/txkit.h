/* The released txkit.h without its comments. Never edit it: check_abi.py holds today's to it. */
#ifndef TXKIT_H
#define TXKIT_H 
#include <stddef.h>
#include <stdint.h>
struct ibv_mr;
struct ibv_pd;
struct ibv_qp;
#define TXK_VERSION "0.1.0"
#define TXK_OK 0
#define TXK_NOT_READY 1
#define TXK_E_NULL -1
#define TXK_E_MISALIGNED -2
#define TXK_E_SHORT_MEMORY -3
#define TXK_E_HANDLE -4
#define TXK_E_DESTROYED -5
#define TXK_E_BUSY -6
#define TXK_E_PANIC -7
#define TXK_E_RANGE -8
#define TXK_E_STRUCT_SIZE -9
#define TXK_E_CONFIG -10
#define TXK_E_SHORT_BUFFER -11
#define TXK_E_FULL -12
#define TXK_E_TOO_LARGE -13
#define TXK_E_MALFORMED -14
#define TXK_E_NO_TXN -15
#define TXK_E_STATE -16
#define TXK_E_DISCONNECTED -17
#define TXK_E_ACCESS -18
#define TXK_E_DEVICE -19
#define TXK_E_SYSTEM -20
#define TXK_E_PROTOCOL -21
#define TXK_E_NOT_LEADER -22
#define TXK_E_CHANGING -23
#define TXK_E_NOT_VOTER -24
#define TXK_E_OTHER_CLUSTER -25
#define TXK_E_OTHER_NODE -26
#define TXK_E_GAP -27
#define TXK_E_IN_USE -28
#define TXK_E_OVERLAP -29
#define TXK_E_CONFLICT -30
#define TXK_E_BLOCKED -31
#define TXK_E_COLLECTING -32
#define TXK_E_LOG_FULL -33
#define TXK_E_HEAP_FULL -34
#define TXK_E_TABLE_FULL -35
#define TXK_E_NO_TABLE -36
#define TXK_E_WRONG_INDEX -37
#define TXK_E_READ_ONLY -38
#define TXK_E_NEEDS_SNAPSHOT -39
#define TXK_E_STOPPED -40
#define TXK_E_CLOCK_EXHAUSTED -41
#define TXK_E_DAMAGED -42
#define TXK_E_NOT_OPENED -43
#define TXK_E_ARENA_FULL -44
#define TXK_E_UNFIT -45
#define TXK_E_FROZEN -46
#define TXK_E_STORE_FULL -47
#define TXK_MAX_STRUCT_SIZE 4096
#define TXK_METRIC_TOTAL 1
#define TXK_METRIC_GAUGE 2
#define TXK_MAX_PARTS 16
#define TXK_COMMITTED 0
#define TXK_ABORTED 1
#define TXK_UNKNOWN 2
#define TXK_RAMP_FAST 0
#define TXK_RAMP_SMALL 1
#define TXK_RAMP_HYBRID 2
#define TXK_RAMP_MAX_PARTITIONS 128
#define TXK_RAMP_PROTOCOL 281476862927218
#define TXK_RAMP_CAUSE_NONE 0
#define TXK_RAMP_CAUSE_TIMED_OUT 1
#define TXK_RAMP_CAUSE_FULL 2
#define TXK_RAMP_CAUSE_CONTENDED 3
#define TXK_RAMP_CAUSE_DATA_LOST 4
#define TXK_RAMP_CAUSE_FORGOTTEN 5
#define TXK_RAMP_CAUSE_MISMATCH 6
#define TXK_RAMP_CAUSE_ARENA_FULL 7
#define TXK_RAMP_CAUSE_KEY_BYTES 8
#define TXK_RAMP_CAUSE_VALUE_BYTES 9
#define TXK_RAMP_CAUSE_TXN_KEYS 10
#define TXK_RAMP_CAUSE_MESSAGE_BYTES 11
#define TXK_RAMP_TO_PEER 0
#define TXK_RAMP_TO_PARTITION 1
#define TXK_RDMA_WANT_INPUT 1
#define TXK_RDMA_WANT_ROOM 2
#define TXK_RDMA_HIT 0
#define TXK_RDMA_MISS_INVALID 1
#define TXK_RDMA_MISS_TORN 2
#define TXK_RDMA_MISS_REUSED 3
#define TXK_RDMA_MODE_WRITE 0
#define TXK_RDMA_MODE_SEND_RECV 1
#define TXK_RDMA_OP_WRITE 0
#define TXK_RDMA_OP_CREDIT 1
#define TXK_RDMA_OP_READ 2
#define TXK_RDMA_OP_SEND 3
#define TXK_RDMA_OP_RECEIVE 4
#define TXK_RDMA_DONE_SENT 0
#define TXK_RDMA_DONE_READ 1
#define TXK_RDMA_DONE_RECEIVED 2
#define TXK_RDMA_VERBS_OFFER_BYTES 96
#define TXK_RAFT_PROTOCOL 281476929577330
#define TXK_RAFT_ENTRY_COMMAND 1
#define TXK_RAFT_ENTRY_BLANK 2
#define TXK_RAFT_ENTRY_MEMBERSHIP 3
#define TXK_RAFT_MAX_MEMBERS 16
#define TXK_RAFT_MAX_ADDRESS_BYTES 128
#define TXK_RAFT_RECEIVED_MESSAGE 1
#define TXK_RAFT_RECEIVED_CHUNK 2
#define TXK_RAFT_RECEIVED_REQUEST 3
#define TXK_RAFT_EVENT_LEADER 1
#define TXK_RAFT_EVENT_APPLY 2
#define TXK_RAFT_EVENT_READS_READY 3
#define TXK_RAFT_EVENT_READS_FAILED 4
#define TXK_RAFT_TO_PEER 0
#define TXK_RAFT_TO_NODE 1
#define TXK_RAFT_FOLLOWER 1
#define TXK_RAFT_PRE_CANDIDATE 2
#define TXK_RAFT_CANDIDATE 3
#define TXK_RAFT_LEADER 4
#define TXK_RAFT_FAILURE_STORAGE 1
#define TXK_RAFT_FAILURE_LOST_ENTRIES 2
#define TXK_RAFT_FAILURE_UNFIT 3
#define TXK_RAFT_WANTED_ENTRY 1
#define TXK_RAFT_WANTED_SNAPSHOT 2
#define TXK_RAFT_WANTED_CHUNK 3
#define TXK_RAFT_GET 1
#define TXK_RAFT_PUT 2
#define TXK_RAFT_DELETE 3
#define TXK_RAFT_ADD 4
#define TXK_RAFT_CHECK 5
#define TXK_RAFT_CHECK_MISSING 6
#define TXK_RAFT_CHECK_START 7
#define TXK_RAFT_BULK_SEPARATE 1
#define TXK_RAFT_BULK_ALL_OR_NOTHING 2
#define TXK_RAFT_REASON_CHECK_FAILED 1
#define TXK_RAFT_REASON_NOT_A_NUMBER 2
#define TXK_RAFT_REASON_OVERFLOW 3
#define TXK_RAFT_REASON_FULL 4
#define TXK_RAFT_REASON_KEY_TOO_LARGE 5
#define TXK_RAFT_REASON_VALUE_TOO_LARGE 6
#define TXK_RAFT_REASON_REPLY_TOO_LARGE 7
#define TXK_RAFT_REASON_OTHER_FAILED 8
#define TXK_RAFT_MAX_CLIENT_NODES 32
#define TXK_RAFT_ANSWERED 3
#define TXK_RAFT_CAUSE_NONE 0
#define TXK_RAFT_CAUSE_TIMED_OUT 1
#define TXK_RAFT_CAUSE_SESSION_EXPIRED 2
#define TXK_RAFT_CAUSE_REQUEST_BYTES 3
#define TXK_RAFT_CAUSE_OPERATIONS 4
#define TXK_RAFT_CAUSE_ARENA_FULL 5
#define TXK_RAFT_MAX_REPORT_BYTES 4096
#define TXK_RAFT_COMMAND_STATUS 1
#define TXK_RAFT_COMMAND_ADD_VOTER 2
#define TXK_RAFT_COMMAND_ADD_LEARNER 3
#define TXK_RAFT_COMMAND_REMOVE 4
#define TXK_RAFT_COMMAND_TRANSFER 5
#define TXK_RAFT_VERDICT_DONE 1
#define TXK_RAFT_VERDICT_PENDING 2
#define TXK_RAFT_VERDICT_NOT_LEADER 3
#define TXK_RAFT_VERDICT_NOT_VOTER 4
#define TXK_RAFT_VERDICT_ADDRESS_IN_USE 5
#define TXK_RAFT_VERDICT_TOO_MANY 6
#define TXK_RAFT_VERDICT_ADDRESS_TOO_LONG 7
#define TXK_RAFT_VERDICT_NO_VOTER 8
#define TXK_CICADA_MAX_TABLES 256
#define TXK_CICADA_MAX_WORKERS 256
#define TXK_CICADA_INLINE_BYTES 24
#define TXK_CICADA_INDEX_NONE 0
#define TXK_CICADA_INDEX_HASH 1
#define TXK_CICADA_INDEX_ORDERED 2
#define TXK_CICADA_UNBOUNDED 0
#define TXK_CICADA_INCLUDED 1
#define TXK_CICADA_EXCLUDED 2
#define TXK_CICADA_NAME_BYTES 40
#define TXK_CICADA_WORKING 1
#define TXK_CICADA_WAITING 2
#define TXK_CICADA_DONE 3
#define TXK_DSTM_MAX_NAME_BYTES 250
#define TXK_DSTM_MAX_PREFIX_BYTES 64
#define TXK_DSTM_SWEEP_PASSES 3
#define TXK_DSTM_GET 1
#define TXK_DSTM_ADD 2
#define TXK_DSTM_SWAP 3
#define TXK_DSTM_DELETE_IF 4
#define TXK_DSTM_DELETE 5
#define TXK_DSTM_REPLY_FOUND 1
#define TXK_DSTM_REPLY_MISSING 2
#define TXK_DSTM_REPLY_DONE 3
#define TXK_DSTM_REPLY_CHANGED 4
#define TXK_DSTM_REPLY_FULL 5
#define TXK_DSTM_REPLY_LOST 6
#define TXK_DSTM_MANAGER_BACKOFF 1
#define TXK_DSTM_MANAGER_PRIORITY 2
#define TXK_DSTM_MANAGER_WORK 3
#define TXK_DSTM_OPENED 1
#define TXK_DSTM_ENDED 2
#define TXK_DSTM_CAUSE_NONE 0
#define TXK_DSTM_CAUSE_CONFLICT 1
#define TXK_DSTM_CAUSE_REQUESTED 2
#define TXK_DSTM_CAUSE_TIMED_OUT 3
#define TXK_DSTM_CAUSE_STORE_FULL 4
#define TXK_DSTM_CAUSE_ARENA_FULL 5
#define TXK_DSTM_CAUSE_STATUS_GONE 6
#define TXK_DSTM_CAUSE_LOST_STATUS 7
#define TXK_DSTM_CAUSE_LOST_VALUE 8
#define TXK_DSTM_CAUSE_UNREADABLE 9
#define TXK_DSTM_USE_READ 1
#define TXK_DSTM_USE_WRITE 2
#define TXK_DSTM_USE_UPDATE 3
#define TXK_DSTM_LISTED_NAME 1
#define TXK_DSTM_LISTED_BUSY 2
#define TXK_DSTM_LISTED_END 3
#define TXK_SEGMENT_MAX_STATE_BYTES 1024
#define TXK_SEGMENT_MAX_TXN_BYTES 520
#define TXK_SEGMENT_MAX_REPLICAS 64
#define TXK_SEGMENT_COORDINATING 3
typedef struct txk_cicada_journal txk_cicada_journal;
typedef struct txk_cicada_store txk_cicada_store;
typedef struct txk_cicada_worker txk_cicada_worker;
typedef struct txk_dstm_client txk_dstm_client;
typedef struct txk_dstm_redis_session txk_dstm_redis_session;
typedef struct txk_dstm_store txk_dstm_store;
typedef struct txk_raft_client txk_raft_client;
typedef struct txk_raft_node txk_raft_node;
typedef struct txk_raft_replica txk_raft_replica;
typedef struct txk_ramp_client txk_ramp_client;
typedef struct txk_ramp_partition txk_ramp_partition;
typedef struct txk_rdma_cache txk_rdma_cache;
typedef struct txk_rdma_channel txk_rdma_channel;
typedef struct txk_rdma_shm_listener txk_rdma_shm_listener;
typedef struct txk_rdma_table txk_rdma_table;
typedef struct txk_rdma_verbs_device txk_rdma_verbs_device;
typedef struct txk_segment_replica txk_segment_replica;
typedef struct txk_ramp_partition_counters {
    uint64_t gets;
    uint64_t prepared;
    uint64_t committed;
    uint64_t aborted;
    uint64_t refused_full;
    uint64_t terminated_commits;
    uint64_t terminated_aborts;
    uint64_t collected;
    uint64_t sessions_evicted;
    uint64_t keys;
    uint64_t versions;
    uint64_t pending_writes;
    uint64_t used_bytes;
    uint64_t batches;
    uint64_t waiting_replies;
} txk_ramp_partition_counters;
typedef struct txk_metric {
    const char *name;
    uint64_t value;
    uint32_t kind;
} txk_metric;
typedef struct txk_ramp_client_counters {
    uint64_t reads;
    uint64_t writes;
    uint64_t aborted;
    uint64_t unknown;
    uint64_t second_rounds;
    uint64_t read_restarts;
    uint64_t write_retries;
    uint64_t retransmissions;
    uint64_t one_sided_hits;
    uint64_t fallbacks;
} txk_ramp_client_counters;
typedef struct txk_ramp_client_config {
    uint32_t struct_size;
    uint32_t partitions;
    uint64_t seed;
    uint64_t arena_bytes;
    uint32_t max_txns;
    uint32_t max_txn_keys;
    uint64_t retransmit_ns;
    uint64_t timeout_ns;
    uint64_t one_sided;
} txk_ramp_client_config;
typedef struct txk_ramp_limits {
    uint64_t algorithm;
    uint64_t max_key_bytes;
    uint64_t max_value_bytes;
    uint64_t max_txn_keys;
    uint64_t max_message_bytes;
} txk_ramp_limits;
typedef struct txk_bytes {
    const void *data;
    size_t len;
} txk_bytes;
typedef struct txk_change {
    struct txk_bytes key;
    struct txk_bytes value;
    uint32_t is_delete;
} txk_change;
typedef struct txk_ramp_timestamp {
    uint64_t words[3];
} txk_ramp_timestamp;
typedef struct txk_slot {
    uint64_t offset;
    uint64_t incarnation;
    uint32_t len;
} txk_slot;
typedef struct txk_ramp_address {
    uint64_t fingerprint;
    struct txk_slot slot;
} txk_ramp_address;
typedef struct txk_ramp_fetch {
    uint64_t token;
    uint64_t fingerprint;
    struct txk_bytes key;
    uint32_t partition;
} txk_ramp_fetch;
typedef struct txk_ramp_ended {
    uint64_t txn;
    uint64_t subject;
    uint32_t outcome;
    uint32_t cause;
} txk_ramp_ended;
typedef struct txk_detail {
    char text[256];
    int32_t os_error;
} txk_detail;
typedef struct txk_ramp_partition_config {
    uint32_t struct_size;
    uint32_t algorithm;
    uint32_t id;
    uint32_t partitions;
    uint64_t seed;
    uint64_t arena_bytes;
    uint32_t max_key_bytes;
    uint32_t max_value_bytes;
    uint32_t max_txn_keys;
    uint32_t max_message_bytes;
    uint32_t max_keys;
    uint32_t max_versions;
    uint32_t max_writes;
    uint32_t max_sessions;
    uint64_t max_replies;
    uint64_t retention_ns;
    uint64_t termination_ns;
    uint32_t durable;
    uint32_t batch_bytes;
} txk_ramp_partition_config;
typedef struct txk_mirror {
    uint32_t struct_size;
    void *context;
    int32_t (*publish)(void *context,
                       const struct txk_slot *previous,
                       const void *key,
                       size_t key_len,
                       const struct txk_bytes *parts,
                       size_t part_count,
                       struct txk_slot *slot);
    int32_t (*is_live)(void *context, const struct txk_slot *slot);
    int32_t (*retire)(void *context, const struct txk_slot *slot);
} txk_mirror;
typedef struct txk_ramp_destination {
    uint64_t id;
    uint32_t kind;
} txk_ramp_destination;
typedef struct txk_ramp_storage_needs {
    uint64_t items;
    uint64_t bytes;
    uint64_t name_bytes;
    uint64_t value_bytes;
    uint64_t batch_bytes;
    uint64_t batch_changes;
} txk_ramp_storage_needs;
typedef struct txk_rdma_channel_config {
    uint32_t struct_size;
    uint32_t mode;
    uint64_t nonce;
    uint32_t slots;
    uint32_t slot_bytes;
    uint32_t max_reads;
    uint32_t landing_bytes;
} txk_rdma_channel_config;
typedef struct txk_rdma_work {
    uint64_t remote_offset;
    size_t offset;
    size_t len;
    uint32_t operation;
    uint32_t signalled;
} txk_rdma_work;
typedef struct txk_rdma_completion {
    uint32_t kind;
    uint32_t count;
    size_t offset;
} txk_rdma_completion;
typedef struct txk_rdma_fabric {
    uint32_t struct_size;
    uint32_t last_word_last;
    uint64_t peer_table_bytes;
    uint64_t peer_boot;
    void *context;
    void *local;
    size_t local_bytes;
    void *mailbox;
    size_t mailbox_bytes;
    int32_t (*post)(void *context, const struct txk_rdma_work *work);
    int32_t (*ring_doorbell)(void *context);
    int32_t (*poll_completion)(void *context, struct txk_rdma_completion *completion);
    int32_t (*arm)(void *context, const uint64_t *frames);
    void (*disarm)(void *context);
    int32_t (*handle_signal)(void *context);
    void (*release)(void *context);
} txk_rdma_fabric;
typedef struct txk_rdma_channel_counters {
    uint64_t sent;
    uint64_t received;
    uint64_t sent_bytes;
    uint64_t received_bytes;
    uint64_t frames_sent;
    uint64_t frames_received;
    uint64_t stalls;
    uint64_t reads;
    uint64_t reads_refused;
} txk_rdma_channel_counters;
typedef struct txk_rdma_read {
    uint64_t token;
    struct txk_bytes image;
    struct txk_bytes raw;
    uint32_t result;
} txk_rdma_read;
typedef struct txk_rdma_sizes {
    uint64_t local_bytes;
    uint64_t mailbox_bytes;
    uint64_t send_depth;
    uint64_t receive_depth;
} txk_rdma_sizes;
typedef struct txk_rdma_table_counters {
    uint64_t published;
    uint64_t rewritten;
    uint64_t evicted;
    uint64_t too_large;
} txk_rdma_table_counters;
typedef struct txk_rdma_verbs_parts {
    uint32_t struct_size;
    struct ibv_qp *queue_pair;
    struct ibv_mr *local;
    size_t local_offset;
    struct ibv_mr *mailbox;
} txk_rdma_verbs_parts;
typedef struct txk_raft_node_counters {
    uint64_t elections;
    uint64_t leaderships;
    uint64_t quorum_losses;
    uint64_t appends;
    uint64_t stored_appends;
    uint64_t refusals;
    uint64_t truncations;
    uint64_t records;
    uint64_t chunks;
    uint64_t restores;
    uint64_t lease_reads;
} txk_raft_node_counters;
typedef struct txk_raft_replica_counters {
    uint64_t writes;
    uint64_t reads;
    uint64_t repeats;
    uint64_t waits;
    uint64_t redirections;
    uint64_t sessions_evicted;
    uint64_t sessions;
    uint64_t keys;
    uint64_t used_bytes;
    uint64_t staged_writes;
} txk_raft_replica_counters;
typedef struct txk_raft_client_counters {
    uint64_t answered;
    uint64_t aborted;
    uint64_t unknown;
    uint64_t opens;
    uint64_t redirections;
    uint64_t retransmissions;
} txk_raft_client_counters;
typedef struct txk_raft_position {
    uint64_t term;
    uint64_t index;
} txk_raft_position;
typedef struct txk_raft_node_config {
    uint32_t struct_size;
    uint32_t max_in_flight;
    uint64_t id;
    uint64_t seed;
    uint64_t max_entry_bytes;
    uint64_t max_batch_bytes;
    uint64_t window_bytes;
    uint64_t window_entries;
    uint64_t heartbeat_ns;
    uint64_t election_ns;
    uint64_t lease_ns;
} txk_raft_node_config;
typedef struct txk_raft_member {
    uint64_t id;
    uint32_t is_voter;
    uint32_t has_vote;
    size_t address_len;
    uint8_t address[TXK_RAFT_MAX_ADDRESS_BYTES];
} txk_raft_member;
typedef struct txk_raft_chunk {
    struct txk_raft_position snapshot;
    uint64_t offset;
    struct txk_bytes data;
    uint32_t is_last;
} txk_raft_chunk;
typedef struct txk_raft_received {
    uint64_t from;
    struct txk_raft_chunk chunk;
    uint32_t kind;
} txk_raft_received;
typedef struct txk_raft_entry {
    struct txk_raft_position position;
    struct txk_bytes data;
    uint32_t kind;
} txk_raft_entry;
typedef struct txk_raft_event {
    uint32_t kind;
    uint32_t has_leader;
    uint64_t leader;
    uint64_t term;
    uint64_t read;
    struct txk_raft_entry entry;
} txk_raft_event;
typedef struct txk_raft_replica_config {
    uint32_t struct_size;
    uint32_t max_key_bytes;
    uint64_t max_value_bytes;
    uint64_t max_operations;
    uint64_t max_request_bytes;
    uint64_t arena_bytes;
    uint64_t max_keys;
    uint64_t max_sessions;
    uint64_t session_bytes;
    uint64_t max_staged_writes;
    uint64_t max_staged_entries;
    uint64_t max_waiting;
    uint64_t refuses_clients;
} txk_raft_replica_config;
typedef struct txk_raft_destination {
    uint64_t id;
    uint32_t kind;
} txk_raft_destination;
typedef struct txk_raft_status {
    uint64_t id;
    uint64_t cluster;
    uint64_t term;
    uint64_t vote;
    uint64_t leader;
    struct txk_raft_position last;
    uint64_t durable;
    uint64_t commit;
    uint64_t applied;
    uint32_t role;
    uint32_t has_voted;
    uint32_t has_leader;
    uint32_t is_joint;
} txk_raft_status;
typedef struct txk_raft_persist {
    uint64_t sequence;
    uint64_t previous;
    uint64_t last;
} txk_raft_persist;
typedef struct txk_raft_record {
    struct txk_raft_persist persist;
    uint64_t previous_term;
    uint64_t term;
    uint64_t vote;
    size_t len;
    uint32_t has_voted;
} txk_raft_record;
typedef struct txk_raft_fetch {
    uint64_t to;
    uint64_t index;
    struct txk_raft_position snapshot;
    uint64_t offset;
    uint32_t wanted;
} txk_raft_fetch;
typedef struct txk_raft_client_config {
    uint32_t struct_size;
    uint32_t max_txns;
    uint64_t seed;
    uint64_t arena_bytes;
    uint64_t retransmit_ns;
    uint64_t timeout_ns;
} txk_raft_client_config;
typedef struct txk_raft_limits {
    uint64_t max_key_bytes;
    uint64_t max_value_bytes;
    uint64_t max_operations;
    uint64_t max_request_bytes;
} txk_raft_limits;
typedef struct txk_raft_operation {
    uint32_t kind;
    struct txk_bytes key;
    struct txk_bytes value;
    int64_t amount;
} txk_raft_operation;
typedef struct txk_raft_transaction {
    const struct txk_raft_operation *operations;
    size_t count;
} txk_raft_transaction;
typedef struct txk_raft_result {
    uint32_t outcome;
    uint32_t reason;
    size_t operation;
    struct txk_bytes found;
    size_t first_value;
    size_t value_count;
} txk_raft_result;
typedef struct txk_raft_ended {
    uint64_t txn;
    uint64_t subject;
    uint32_t outcome;
    uint32_t cause;
} txk_raft_ended;
typedef struct txk_raft_command {
    uint32_t kind;
    uint64_t id;
    struct txk_bytes address;
} txk_raft_command;
typedef struct txk_raft_report {
    uint64_t verdict;
    uint64_t keys;
    uint64_t used_bytes;
} txk_raft_report;
typedef struct txk_cicada_store_counters {
    uint64_t committed;
    uint64_t workers;
    uint64_t used_bytes;
    uint64_t log_waiting_bytes;
} txk_cicada_store_counters;
typedef struct txk_cicada_worker_counters {
    uint64_t committed;
    uint64_t conflicts;
    uint64_t early_aborts;
    uint64_t stalls;
    uint64_t mid_chain_writes;
    uint64_t promotions;
    uint64_t collected;
} txk_cicada_worker_counters;
typedef struct txk_cicada_store_config {
    uint32_t struct_size;
    uint32_t max_workers;
    uint64_t seed;
    uint64_t heap_bytes;
    uint64_t round_ns;
    uint32_t max_key_bytes;
    uint32_t max_value_bytes;
    uint32_t max_accesses;
    uint32_t node_entries;
    uint32_t max_spins;
    uint32_t logged;
    uint32_t log_buffer_bytes;
    uint32_t max_txn_bytes;
} txk_cicada_store_config;
typedef struct txk_cicada_table {
    uint32_t index;
    uint32_t max_records;
    uint32_t inline_bytes;
} txk_cicada_table;
typedef struct txk_cicada_entry {
    uint64_t id;
    struct txk_bytes key;
    struct txk_bytes value;
} txk_cicada_entry;
typedef struct txk_cicada_bound {
    uint32_t kind;
    struct txk_bytes key;
} txk_cicada_bound;
typedef struct txk_cicada_range {
    struct txk_cicada_bound lower;
    struct txk_cicada_bound upper;
} txk_cicada_range;
typedef int32_t (*txk_cicada_visit)(void *context, const struct txk_cicada_entry *entry);
typedef struct txk_cicada_persist {
    char file[TXK_CICADA_NAME_BYTES];
    uint64_t offset;
} txk_cicada_persist;
typedef void (*txk_cicada_found)(void *listing, const char *file);
typedef struct txk_cicada_disk {
    uint32_t struct_size;
    void *context;
    int32_t (*list)(void *context, txk_cicada_found found, void *listing);
    int32_t (*read)(void *context,
                    const char *file,
                    uint64_t offset,
                    void *buffer,
                    size_t capacity,
                    size_t *len,
                    uint32_t *is_missing);
    int32_t (*create)(void *context, const char *file);
    int32_t (*write)(void *context, const char *file, uint64_t offset, const void *bytes, size_t len);
    int32_t (*sync)(void *context, const char *file);
    int32_t (*rename)(void *context, const char *from, const char *to);
    int32_t (*remove)(void *context, const char *file);
    int32_t (*sync_names)(void *context);
} txk_cicada_disk;
typedef struct txk_dstm_name {
    size_t len;
    char text[256];
} txk_dstm_name;
typedef struct txk_dstm_client_config {
    uint32_t struct_size;
    uint32_t manager;
    uint64_t seed;
    char prefix[72];
    uint32_t max_txns;
    uint32_t max_txn_keys;
    uint32_t max_item_bytes;
    uint32_t inline_bytes;
    uint64_t arena_bytes;
    uint64_t timeout_ns;
    uint64_t min_backoff_ns;
    uint64_t max_backoff_ns;
    uint64_t retry_ns;
} txk_dstm_client_config;
typedef struct txk_dstm_limits {
    uint64_t max_value_bytes;
    uint64_t max_command_bytes;
} txk_dstm_limits;
typedef struct txk_dstm_client_counters {
    uint64_t committed;
    uint64_t aborted;
    uint64_t unknown;
    uint64_t commands;
    uint64_t lost;
    uint64_t waits;
    uint64_t overruled;
    uint64_t helped;
    uint64_t orphans;
    uint64_t swept;
} txk_dstm_client_counters;
typedef struct txk_dstm_token {
    uint64_t value;
    uint64_t connection;
} txk_dstm_token;
typedef struct txk_dstm_command {
    uint32_t action;
    struct txk_bytes item;
    struct txk_bytes bytes;
    struct txk_dstm_token token;
} txk_dstm_command;
typedef struct txk_dstm_reply {
    uint32_t kind;
    struct txk_bytes bytes;
    struct txk_dstm_token token;
} txk_dstm_reply;
typedef struct txk_dstm_event {
    uint64_t txn;
    uint32_t kind;
    uint32_t outcome;
    uint32_t cause;
} txk_dstm_event;
typedef struct txk_dstm_listed {
    uint32_t kind;
    struct txk_dstm_name name;
} txk_dstm_listed;
typedef struct txk_segment_replica_config {
    uint32_t struct_size;
    uint32_t id;
    uint32_t replicas;
    uint32_t objects;
    uint64_t group;
    uint64_t persists;
    uint64_t gossip_ns;
    uint64_t retransmit_ns;
    uint64_t resync_ns;
} txk_segment_replica_config;
typedef struct txk_segment_object {
    uint32_t struct_size;
    void *context;
    uint32_t state_bytes;
    uint32_t txn_bytes;
    void (*start)(void *context, void *state);
    void (*merge)(void *context, void *state, const void *other);
    int32_t (*apply)(void *context, const void *state, const void *txn, void *next);
    int32_t (*is_valid)(void *context, const void *state);
    int32_t (*segment)(void *context, const void *agreed);
    int32_t (*allows)(void *context, int32_t segment, const void *txn);
    int32_t (*contains)(void *context, int32_t segment, const void *agreed, const void *state);
} txk_segment_object;
typedef struct txk_segment_replica_counters {
    uint64_t committed;
    uint64_t aborted;
    uint64_t proposals;
    uint64_t agreed;
    uint64_t adopted;
    uint64_t merges;
    uint64_t stale;
    uint64_t messages;
    uint64_t records;
    uint64_t frozen;
} txk_segment_replica_counters;
typedef struct txk_segment_ended {
    uint32_t object;
    uint32_t outcome;
    uint64_t epoch;
} txk_segment_ended;
#ifdef __cplusplus
extern "C" {
#endif
const char *txk_version(void);
const char *txk_strerror(int32_t status);
extern void txk_panic_hook(const char *file, size_t file_len, uint32_t line);
int32_t txk_ramp_algorithm_name(uint32_t algorithm, const char **name);
int32_t txk_ramp_algorithm_parse(const char *name, uint32_t *algorithm);
int32_t txk_ramp_fingerprint(const void *key, size_t key_len, uint64_t *fingerprint);
int32_t txk_ramp_partition_of(const void *key,
                              size_t key_len,
                              uint32_t partitions,
                              uint32_t *partition);
int32_t txk_ramp_is_message(const void *message,
                            size_t len);
int32_t txk_ramp_partition_counters_metrics(const struct txk_ramp_partition_counters *counters,
                                            size_t size,
                                            struct txk_metric *metrics,
                                            size_t capacity,
                                            size_t *count);
int32_t txk_ramp_client_counters_metrics(const struct txk_ramp_client_counters *counters,
                                         size_t size,
                                         struct txk_metric *metrics,
                                         size_t capacity,
                                         size_t *count);
int32_t txk_ramp_client_layout(const struct txk_ramp_client_config *config,
                               size_t *size,
                               size_t *align);
int32_t txk_ramp_client_init(void *memory,
                             size_t len,
                             const struct txk_ramp_client_config *config,
                             uint64_t now_ns,
                             struct txk_ramp_client **client);
int32_t txk_ramp_client_destroy(struct txk_ramp_client *client);
int32_t txk_ramp_client_get_config(struct txk_ramp_client *client,
                                   struct txk_ramp_client_config *config,
                                   size_t size);
int32_t txk_ramp_client_get_counters(struct txk_ramp_client *client,
                                     struct txk_ramp_client_counters *counters,
                                     size_t size);
int32_t txk_ramp_client_get_limits(struct txk_ramp_client *client,
                                   struct txk_ramp_limits *limits,
                                   size_t size);
int32_t txk_ramp_client_read(struct txk_ramp_client *client,
                             uint64_t now_ns,
                             const struct txk_bytes *keys,
                             size_t count,
                             uint64_t *txn);
int32_t txk_ramp_client_write(struct txk_ramp_client *client,
                              uint64_t now_ns,
                              const struct txk_change *changes,
                              size_t count,
                              uint64_t *txn);
int32_t txk_ramp_client_txn_index(struct txk_ramp_client *client, uint64_t txn, uint32_t *index);
int32_t txk_ramp_client_values(struct txk_ramp_client *client,
                               uint64_t txn,
                               struct txk_bytes *values,
                               size_t capacity,
                               size_t *count);
int32_t txk_ramp_client_timestamps(struct txk_ramp_client *client,
                                   uint64_t txn,
                                   struct txk_ramp_timestamp *timestamps,
                                   size_t capacity,
                                   size_t *count);
int32_t txk_ramp_client_release(struct txk_ramp_client *client, uint64_t txn);
int32_t txk_ramp_client_handle_message(struct txk_ramp_client *client,
                                       uint64_t now_ns,
                                       uint32_t partition,
                                       const void *message,
                                       size_t len,
                                       struct txk_ramp_address *addresses,
                                       size_t capacity,
                                       size_t *count);
int32_t txk_ramp_client_handle_fetched(struct txk_ramp_client *client,
                                       uint64_t now_ns,
                                       uint64_t token,
                                       const void *image,
                                       size_t len);
int32_t txk_ramp_client_handle_disconnect(struct txk_ramp_client *client,
                                          uint64_t now_ns,
                                          uint32_t partition);
int32_t txk_ramp_client_handle_timeout(struct txk_ramp_client *client, uint64_t now_ns);
int32_t txk_ramp_client_poll_fetch(struct txk_ramp_client *client, struct txk_ramp_fetch *fetch);
int32_t txk_ramp_client_next_destination(struct txk_ramp_client *client, uint32_t *partition);
int32_t txk_ramp_client_has_transmit(struct txk_ramp_client *client, uint32_t partition);
int32_t txk_ramp_client_poll_transmit(struct txk_ramp_client *client,
                                      uint64_t now_ns,
                                      void *buffer,
                                      size_t capacity,
                                      size_t *len,
                                      uint32_t *partition);
int32_t txk_ramp_client_poll_transmit_to(struct txk_ramp_client *client,
                                         uint64_t now_ns,
                                         uint32_t partition,
                                         void *buffer,
                                         size_t capacity,
                                         size_t *len);
int32_t txk_ramp_client_poll_event(struct txk_ramp_client *client, struct txk_ramp_ended *event);
int32_t txk_ramp_client_poll_timeout(struct txk_ramp_client *client, uint64_t *due_ns);
int32_t txk_ramp_client_config_default(struct txk_ramp_client_config *config, size_t size);
int32_t txk_ramp_client_config_check(const struct txk_ramp_client_config *config,
                                     struct txk_detail *detail);
int32_t txk_ramp_ended_describe(const struct txk_ramp_ended *ended, struct txk_detail *words);
int32_t txk_ramp_partition_layout(const struct txk_ramp_partition_config *config,
                                  size_t *size,
                                  size_t *align);
int32_t txk_ramp_partition_init(void *memory,
                                size_t len,
                                const struct txk_ramp_partition_config *config,
                                const struct txk_mirror *mirror,
                                uint64_t now_ns,
                                struct txk_ramp_partition **partition);
int32_t txk_ramp_partition_destroy(struct txk_ramp_partition *partition);
int32_t txk_ramp_partition_get_config(struct txk_ramp_partition *partition,
                                      struct txk_ramp_partition_config *config,
                                      size_t size);
int32_t txk_ramp_partition_get_counters(struct txk_ramp_partition *partition,
                                        struct txk_ramp_partition_counters *counters,
                                        size_t size);
int32_t txk_ramp_partition_handle_message(struct txk_ramp_partition *partition,
                                          uint64_t now_ns,
                                          uint64_t from,
                                          const void *message,
                                          size_t len);
int32_t txk_ramp_partition_handle_timeout(struct txk_ramp_partition *partition, uint64_t now_ns);
int32_t txk_ramp_partition_next_destination(struct txk_ramp_partition *partition,
                                            struct txk_ramp_destination *to);
int32_t txk_ramp_partition_poll_transmit(struct txk_ramp_partition *partition,
                                         uint64_t now_ns,
                                         void *buffer,
                                         size_t capacity,
                                         size_t *len,
                                         struct txk_ramp_destination *to);
int32_t txk_ramp_partition_poll_timeout(struct txk_ramp_partition *partition, uint64_t *due_ns);
int32_t txk_ramp_partition_config_default(struct txk_ramp_partition_config *config, size_t size);
int32_t txk_ramp_partition_config_check(const struct txk_ramp_partition_config *config,
                                        struct txk_detail *detail);
int32_t txk_ramp_min_message_bytes(const struct txk_ramp_partition_config *config, uint64_t *bytes);
int32_t txk_ramp_partition_storage_needs(const struct txk_ramp_partition_config *config,
                                         struct txk_ramp_storage_needs *needs,
                                         size_t size);
int32_t txk_ramp_partition_recover(struct txk_ramp_partition *partition,
                                   uint64_t now_ns,
                                   const void *name,
                                   size_t name_len,
                                   const void *value,
                                   size_t value_len,
                                   struct txk_detail *detail);
int32_t txk_ramp_partition_check_stored(const struct txk_ramp_partition_config *config,
                                        const void *name,
                                        size_t name_len,
                                        const void *value,
                                        size_t value_len,
                                        struct txk_detail *detail);
int32_t txk_ramp_partition_poll_persist(struct txk_ramp_partition *partition,
                                        void *buffer,
                                        size_t capacity,
                                        size_t *len,
                                        uint64_t *sequence);
int32_t txk_ramp_partition_handle_persisted(struct txk_ramp_partition *partition,
                                            uint64_t now_ns,
                                            uint64_t sequence);
int32_t txk_ramp_batch_changes(const void *batch,
                               size_t len,
                               struct txk_change *changes,
                               size_t capacity,
                               size_t *count);
int32_t txk_rdma_cache_layout(uint32_t capacity, size_t *size, size_t *align);
int32_t txk_rdma_cache_init(void *memory,
                            size_t len,
                            uint32_t capacity,
                            struct txk_rdma_cache **cache);
int32_t txk_rdma_cache_destroy(struct txk_rdma_cache *cache);
int32_t txk_rdma_cache_get(struct txk_rdma_cache *cache,
                           uint64_t fingerprint,
                           struct txk_slot *slot);
int32_t txk_rdma_cache_insert(struct txk_rdma_cache *cache,
                              uint64_t fingerprint,
                              const struct txk_slot *slot);
int32_t txk_rdma_cache_clear(struct txk_rdma_cache *cache);
int32_t txk_rdma_channel_layout(size_t *size, size_t *align);
int32_t txk_rdma_channel_init(void *memory,
                              size_t len,
                              const struct txk_rdma_channel_config *config,
                              const struct txk_rdma_fabric *fabric,
                              struct txk_rdma_channel **channel);
int32_t txk_rdma_channel_destroy(struct txk_rdma_channel *channel);
int32_t txk_rdma_channel_get_config(struct txk_rdma_channel *channel,
                                    struct txk_rdma_channel_config *config,
                                    size_t size);
int32_t txk_rdma_channel_get_counters(struct txk_rdma_channel *channel,
                                      struct txk_rdma_channel_counters *counters,
                                      size_t size);
int32_t txk_rdma_channel_can_send(struct txk_rdma_channel *channel);
int32_t txk_rdma_channel_send(struct txk_rdma_channel *channel, struct txk_bytes *rest);
int32_t txk_rdma_channel_reserve(struct txk_rdma_channel *channel, void **buffer, size_t *capacity);
int32_t txk_rdma_channel_commit(struct txk_rdma_channel *channel, size_t len);
int32_t txk_rdma_channel_flush(struct txk_rdma_channel *channel);
int32_t txk_rdma_channel_has_input(struct txk_rdma_channel *channel);
int32_t txk_rdma_channel_receive(struct txk_rdma_channel *channel,
                                 void *buffer,
                                 size_t capacity,
                                 size_t *len);
int32_t txk_rdma_channel_read(struct txk_rdma_channel *channel,
                              const struct txk_slot *slot,
                              const void *key,
                              size_t key_len,
                              uint64_t token);
int32_t txk_rdma_channel_has_read(struct txk_rdma_channel *channel);
int32_t txk_rdma_channel_poll_read(struct txk_rdma_channel *channel, struct txk_rdma_read *read);
int32_t txk_rdma_channel_arm(struct txk_rdma_channel *channel, uint32_t wanted);
int32_t txk_rdma_channel_disarm(struct txk_rdma_channel *channel);
int32_t txk_rdma_channel_handle_signal(struct txk_rdma_channel *channel);
int32_t txk_rdma_channel_config_default(struct txk_rdma_channel_config *config, size_t size);
int32_t txk_rdma_channel_config_check(const struct txk_rdma_channel_config *config,
                                      struct txk_detail *detail);
int32_t txk_rdma_channel_config_sizes(const struct txk_rdma_channel_config *config,
                                      struct txk_rdma_sizes *sizes,
                                      size_t size);
int32_t txk_rdma_channel_counters_metrics(const struct txk_rdma_channel_counters *counters,
                                          size_t size,
                                          struct txk_metric *metrics,
                                          size_t capacity,
                                          size_t *count);
int32_t txk_rdma_table_counters_metrics(const struct txk_rdma_table_counters *counters,
                                        size_t size,
                                        struct txk_metric *metrics,
                                        size_t capacity,
                                        size_t *count);
int32_t txk_rdma_fabric_default(struct txk_rdma_fabric *fabric, size_t size);
int32_t txk_rdma_shm_listener_layout(size_t *size, size_t *align);
int32_t txk_rdma_shm_listener_init(void *memory,
                                   size_t len,
                                   void *table_memory,
                                   size_t table_len,
                                   const char *name,
                                   size_t table_bytes,
                                   uint64_t boot,
                                   struct txk_rdma_shm_listener **listener,
                                   struct txk_rdma_table **table,
                                   struct txk_detail *detail);
int32_t txk_rdma_shm_listener_destroy(struct txk_rdma_shm_listener *listener);
int32_t txk_rdma_shm_listener_fd(struct txk_rdma_shm_listener *listener, int *fd);
int32_t txk_rdma_shm_accept(struct txk_rdma_shm_listener *listener,
                            void *memory,
                            size_t len,
                            uint64_t protocol,
                            struct txk_rdma_channel **channel,
                            struct txk_detail *detail);
int32_t txk_rdma_shm_connect(void *memory,
                             size_t len,
                             const char *name,
                             uint64_t protocol,
                             uint32_t mode,
                             uint64_t nonce,
                             struct txk_rdma_channel **channel,
                             struct txk_detail *detail);
int32_t txk_rdma_channel_open(struct txk_rdma_channel *channel,
                              struct txk_detail *detail);
int32_t txk_rdma_channel_fd(struct txk_rdma_channel *channel, int *fd);
int32_t txk_rdma_table_layout(size_t *size, size_t *align);
int32_t txk_rdma_table_init(void *memory,
                            size_t len,
                            void *slots,
                            size_t slots_bytes,
                            uint64_t boot,
                            struct txk_rdma_table **table);
int32_t txk_rdma_table_destroy(struct txk_rdma_table *table);
int32_t txk_rdma_table_get_counters(struct txk_rdma_table *table,
                                    struct txk_rdma_table_counters *counters,
                                    size_t size);
int32_t txk_rdma_table_publish(struct txk_rdma_table *table,
                               const struct txk_slot *previous,
                               const void *key,
                               size_t key_len,
                               const struct txk_bytes *parts,
                               size_t part_count,
                               struct txk_slot *slot);
int32_t txk_rdma_table_is_live(struct txk_rdma_table *table, const struct txk_slot *slot);
int32_t txk_rdma_table_retire(struct txk_rdma_table *table, const struct txk_slot *slot);
int32_t txk_rdma_table_mirror(struct txk_rdma_table *table, struct txk_mirror *mirror, size_t size);
int32_t txk_rdma_verbs_device_layout(size_t *size, size_t *align);
int32_t txk_rdma_verbs_device_init(void *memory,
                                   size_t len,
                                   const char *selector,
                                   struct ibv_pd *pd,
                                   struct txk_rdma_verbs_device **device,
                                   struct txk_detail *detail);
int32_t txk_rdma_verbs_device_destroy(struct txk_rdma_verbs_device *device);
int32_t txk_rdma_verbs_table_init(struct txk_rdma_verbs_device *device,
                                  void *memory,
                                  size_t len,
                                  struct ibv_mr *region,
                                  size_t table_bytes,
                                  uint64_t boot,
                                  struct txk_rdma_table **table,
                                  struct txk_detail *detail);
int32_t txk_rdma_verbs_sizes(const struct txk_rdma_channel_config *config,
                             struct txk_rdma_sizes *sizes,
                             size_t size);
int32_t txk_rdma_verbs_channel_init(struct txk_rdma_verbs_device *device,
                                    void *memory,
                                    size_t len,
                                    const struct txk_rdma_channel_config *config,
                                    struct txk_rdma_table *table,
                                    const struct txk_rdma_verbs_parts *parts,
                                    struct txk_rdma_channel **channel,
                                    struct txk_detail *detail);
int32_t txk_rdma_verbs_offer(struct txk_rdma_channel *channel, void *offer);
int32_t txk_rdma_verbs_offer_config(const void *offer,
                                    size_t len,
                                    struct txk_rdma_channel_config *config,
                                    size_t size);
int32_t txk_rdma_verbs_connect(struct txk_rdma_channel *channel,
                               const void *offer,
                               size_t len,
                               struct txk_detail *detail);
int32_t txk_raft_node_counters_metrics(const struct txk_raft_node_counters *counters,
                                       size_t size,
                                       struct txk_metric *metrics,
                                       size_t capacity,
                                       size_t *count);
int32_t txk_raft_replica_counters_metrics(const struct txk_raft_replica_counters *counters,
                                          size_t size,
                                          struct txk_metric *metrics,
                                          size_t capacity,
                                          size_t *count);
int32_t txk_raft_client_counters_metrics(const struct txk_raft_client_counters *counters,
                                         size_t size,
                                         struct txk_metric *metrics,
                                         size_t capacity,
                                         size_t *count);
int32_t txk_raft_replica_leading_term(struct txk_raft_replica *replica, uint64_t *term);
int32_t txk_raft_replica_write(struct txk_raft_replica *replica,
                               const struct txk_change *changes,
                               size_t count,
                               struct txk_raft_position *position);
int32_t txk_raft_replica_read(struct txk_raft_replica *replica, uint64_t now_ns, uint64_t *read);
int32_t txk_raft_replica_is_read_ready(struct txk_raft_replica *replica, uint64_t read);
int32_t txk_raft_replica_next_pair(struct txk_raft_replica *replica,
                                   const struct txk_bytes *after,
                                   void *buffer,
                                   size_t capacity,
                                   size_t *len,
                                   size_t *key_len);
int32_t txk_raft_node_config_default(struct txk_raft_node_config *config, size_t size);
int32_t txk_raft_node_config_check(const struct txk_raft_node_config *config,
                                   const struct txk_raft_member *founders,
                                   size_t count,
                                   struct txk_detail *detail);
int32_t txk_raft_node_max_message_bytes(const struct txk_raft_node_config *config, size_t *bytes);
int32_t txk_raft_node_layout(const struct txk_raft_node_config *config,
                             size_t *size,
                             size_t *align);
int32_t txk_raft_node_init(void *memory,
                           size_t len,
                           const struct txk_raft_node_config *config,
                           const struct txk_raft_member *founders,
                           size_t count,
                           uint64_t now_ns,
                           struct txk_raft_node **node);
int32_t txk_raft_node_destroy(struct txk_raft_node *node);
int32_t txk_raft_node_handle_message(struct txk_raft_node *node,
                                     uint64_t now_ns,
                                     const void *message,
                                     size_t len,
                                     struct txk_raft_received *received);
int32_t txk_raft_node_handle_timeout(struct txk_raft_node *node, uint64_t now_ns);
int32_t txk_raft_node_poll_event(struct txk_raft_node *node, struct txk_raft_event *event);
int32_t txk_raft_node_next_destination(struct txk_raft_node *node, uint64_t *to);
int32_t txk_raft_node_poll_transmit(struct txk_raft_node *node,
                                    uint64_t now_ns,
                                    void *buffer,
                                    size_t capacity,
                                    size_t *len,
                                    uint64_t *to);
int32_t txk_raft_node_poll_timeout(struct txk_raft_node *node, uint64_t *due_ns);
int32_t txk_raft_node_propose(struct txk_raft_node *node,
                              const void *data,
                              size_t len,
                              struct txk_raft_position *position);
int32_t txk_raft_node_propose_parts(struct txk_raft_node *node,
                                    const struct txk_bytes *parts,
                                    size_t count,
                                    struct txk_raft_position *position);
int32_t txk_raft_node_read(struct txk_raft_node *node, uint64_t now_ns, uint64_t *read);
int32_t txk_raft_node_change_membership(struct txk_raft_node *node,
                                        const struct txk_raft_member *members,
                                        size_t count,
                                        struct txk_raft_position *position);
int32_t txk_raft_node_transfer_leadership(struct txk_raft_node *node, uint64_t now_ns, uint64_t to);
int32_t txk_raft_replica_config_default(struct txk_raft_replica_config *config, size_t size);
int32_t txk_raft_replica_config_check(const struct txk_raft_replica_config *config,
                                      const struct txk_raft_node_config *node_config,
                                      const struct txk_raft_member *founders,
                                      size_t count,
                                      struct txk_detail *detail);
int32_t txk_raft_replica_max_message_bytes(const struct txk_raft_replica_config *config,
                                           const struct txk_raft_node_config *node_config,
                                           size_t *bytes);
int32_t txk_raft_replica_layout(const struct txk_raft_replica_config *config,
                                const struct txk_raft_node_config *node_config,
                                size_t *size,
                                size_t *align);
int32_t txk_raft_replica_init(void *memory,
                              size_t len,
                              const struct txk_raft_replica_config *config,
                              const struct txk_raft_node_config *node_config,
                              const struct txk_raft_member *founders,
                              size_t count,
                              uint64_t now_ns,
                              struct txk_raft_replica **replica);
int32_t txk_raft_replica_destroy(struct txk_raft_replica *replica);
int32_t txk_raft_replica_handle_message(struct txk_raft_replica *replica,
                                        uint64_t now_ns,
                                        uint64_t from,
                                        const void *message,
                                        size_t len,
                                        struct txk_raft_received *received);
int32_t txk_raft_replica_handle_timeout(struct txk_raft_replica *replica, uint64_t now_ns);
int32_t txk_raft_replica_next_destination(struct txk_raft_replica *replica,
                                          struct txk_raft_destination *to);
int32_t txk_raft_replica_poll_transmit(struct txk_raft_replica *replica,
                                       uint64_t now_ns,
                                       void *buffer,
                                       size_t capacity,
                                       size_t *len,
                                       struct txk_raft_destination *to);
int32_t txk_raft_replica_poll_timeout(struct txk_raft_replica *replica, uint64_t *due_ns);
int32_t txk_raft_failure_describe(uint32_t failure, struct txk_detail *words);
int32_t txk_raft_node_get_config(struct txk_raft_node *node,
                                 struct txk_raft_node_config *config,
                                 size_t size);
int32_t txk_raft_replica_get_node_config(struct txk_raft_replica *replica,
                                         struct txk_raft_node_config *config,
                                         size_t size);
int32_t txk_raft_replica_get_config(struct txk_raft_replica *replica,
                                    struct txk_raft_replica_config *config,
                                    size_t size);
int32_t txk_raft_node_get_counters(struct txk_raft_node *node,
                                   struct txk_raft_node_counters *counters,
                                   size_t size);
int32_t txk_raft_replica_get_node_counters(struct txk_raft_replica *replica,
                                           struct txk_raft_node_counters *counters,
                                           size_t size);
int32_t txk_raft_replica_get_counters(struct txk_raft_replica *replica,
                                      struct txk_raft_replica_counters *counters,
                                      size_t size);
int32_t txk_raft_node_get_status(struct txk_raft_node *node,
                                 struct txk_raft_status *status,
                                 size_t size);
int32_t txk_raft_replica_get_status(struct txk_raft_replica *replica,
                                    struct txk_raft_status *status,
                                    size_t size);
int32_t txk_raft_node_get_failure(struct txk_raft_node *node, uint32_t *failure);
int32_t txk_raft_replica_get_failure(struct txk_raft_replica *replica, uint32_t *failure);
int32_t txk_raft_node_get_members(struct txk_raft_node *node,
                                  struct txk_raft_member *members,
                                  size_t capacity,
                                  size_t *count);
int32_t txk_raft_replica_get_members(struct txk_raft_replica *replica,
                                     struct txk_raft_member *members,
                                     size_t capacity,
                                     size_t *count);
int32_t txk_raft_node_get_entry(struct txk_raft_node *node,
                                uint64_t index,
                                struct txk_raft_entry *entry);
int32_t txk_raft_replica_get_entry(struct txk_raft_replica *replica,
                                   uint64_t index,
                                   struct txk_raft_entry *entry);
int32_t txk_raft_node_get_matched(struct txk_raft_node *node, uint64_t id, uint64_t *index);
int32_t txk_raft_replica_get_matched(struct txk_raft_replica *replica,
                                     uint64_t id,
                                     uint64_t *index);
int32_t txk_raft_node_is_settled(struct txk_raft_node *node);
int32_t txk_raft_replica_is_settled(struct txk_raft_replica *replica);
int32_t txk_raft_node_poll_persist(struct txk_raft_node *node,
                                   void *buffer,
                                   size_t capacity,
                                   size_t *len,
                                   struct txk_raft_persist *persist);
int32_t txk_raft_replica_poll_persist(struct txk_raft_replica *replica,
                                      void *buffer,
                                      size_t capacity,
                                      size_t *len,
                                      struct txk_raft_persist *persist);
int32_t txk_raft_node_handle_persisted(struct txk_raft_node *node,
                                       uint64_t now_ns,
                                       uint64_t sequence);
int32_t txk_raft_replica_handle_persisted(struct txk_raft_replica *replica,
                                          uint64_t now_ns,
                                          uint64_t sequence);
int32_t txk_raft_node_stop(struct txk_raft_node *node, uint32_t failure);
int32_t txk_raft_replica_stop(struct txk_raft_replica *replica, uint32_t failure);
int32_t txk_raft_node_recover(struct txk_raft_node *node,
                              const void *bytes,
                              size_t len,
                              size_t *used);
int32_t txk_raft_replica_recover(struct txk_raft_replica *replica,
                                 const void *bytes,
                                 size_t len,
                                 size_t *used);
int32_t txk_raft_node_encode_snapshot(struct txk_raft_node *node,
                                      const struct txk_bytes *parts,
                                      size_t count,
                                      void *buffer,
                                      size_t capacity,
                                      size_t *len,
                                      struct txk_raft_position *position);
int32_t txk_raft_replica_encode_snapshot(struct txk_raft_replica *replica,
                                         void *buffer,
                                         size_t capacity,
                                         size_t *len,
                                         struct txk_raft_position *position);
int32_t txk_raft_node_restore(struct txk_raft_node *node,
                              const void *bytes,
                              size_t len,
                              struct txk_bytes *state);
int32_t txk_raft_replica_restore(struct txk_raft_replica *replica, const void *bytes, size_t len);
int32_t txk_raft_record_decode(const void *bytes, size_t len, struct txk_raft_record *record);
int32_t txk_raft_record_entries(const void *bytes,
                                size_t len,
                                struct txk_raft_entry *entries,
                                size_t capacity,
                                size_t *count);
int32_t txk_raft_snapshot_decode(const void *bytes,
                                 size_t len,
                                 struct txk_raft_position *position,
                                 struct txk_bytes *state);
int32_t txk_raft_node_set_congested(struct txk_raft_node *node, uint64_t id, uint32_t is_congested);
int32_t txk_raft_replica_set_congested(struct txk_raft_replica *replica,
                                       uint64_t id,
                                       uint32_t is_congested);
int32_t txk_raft_node_poll_fetch(struct txk_raft_node *node, struct txk_raft_fetch *fetch);
int32_t txk_raft_replica_poll_fetch(struct txk_raft_replica *replica, struct txk_raft_fetch *fetch);
int32_t txk_raft_node_transmit_record(struct txk_raft_node *node,
                                      uint64_t now_ns,
                                      uint64_t to,
                                      const void *record,
                                      size_t record_len,
                                      uint64_t valid_through,
                                      void *buffer,
                                      size_t capacity,
                                      size_t *len);
int32_t txk_raft_replica_transmit_record(struct txk_raft_replica *replica,
                                         uint64_t now_ns,
                                         uint64_t to,
                                         const void *record,
                                         size_t record_len,
                                         uint64_t valid_through,
                                         void *buffer,
                                         size_t capacity,
                                         size_t *len);
int32_t txk_raft_node_transmit_chunk(struct txk_raft_node *node,
                                     uint64_t now_ns,
                                     uint64_t to,
                                     const struct txk_raft_chunk *chunk,
                                     void *buffer,
                                     size_t capacity,
                                     size_t *len);
int32_t txk_raft_replica_transmit_chunk(struct txk_raft_replica *replica,
                                        uint64_t now_ns,
                                        uint64_t to,
                                        const struct txk_raft_chunk *chunk,
                                        void *buffer,
                                        size_t capacity,
                                        size_t *len);
int32_t txk_raft_client_config_default(struct txk_raft_client_config *config, size_t size);
int32_t txk_raft_client_config_check(const struct txk_raft_client_config *config,
                                     struct txk_detail *detail);
int32_t txk_raft_reason_describe(uint32_t reason, struct txk_detail *words);
int32_t txk_raft_client_layout(const struct txk_raft_client_config *config,
                               size_t *size,
                               size_t *align);
int32_t txk_raft_client_init(void *memory,
                             size_t len,
                             const struct txk_raft_client_config *config,
                             const struct txk_bytes *addresses,
                             size_t count,
                             uint64_t now_ns,
                             struct txk_raft_client **client);
int32_t txk_raft_client_destroy(struct txk_raft_client *client);
int32_t txk_raft_client_get_config(struct txk_raft_client *client,
                                   struct txk_raft_client_config *config,
                                   size_t size);
int32_t txk_raft_client_get_counters(struct txk_raft_client *client,
                                     struct txk_raft_client_counters *counters,
                                     size_t size);
int32_t txk_raft_client_get_limits(struct txk_raft_client *client,
                                   struct txk_raft_limits *limits,
                                   size_t size);
int32_t txk_raft_client_get_address(struct txk_raft_client *client,
                                    uint32_t node,
                                    struct txk_bytes *address);
int32_t txk_raft_client_submit(struct txk_raft_client *client,
                               uint64_t now_ns,
                               const struct txk_raft_operation *operations,
                               size_t count,
                               uint64_t *txn);
int32_t txk_raft_client_submit_bulk(struct txk_raft_client *client,
                                    uint64_t now_ns,
                                    uint32_t bulk,
                                    const struct txk_raft_transaction *transactions,
                                    size_t count,
                                    uint64_t *txn);
int32_t txk_raft_client_submit_listing(struct txk_raft_client *client,
                                       uint64_t now_ns,
                                       const void *prefix,
                                       size_t prefix_len,
                                       const struct txk_bytes *after,
                                       uint32_t max_keys,
                                       uint64_t *txn);
int32_t txk_raft_client_txn_index(struct txk_raft_client *client, uint64_t txn, uint32_t *index);
int32_t txk_raft_client_results(struct txk_raft_client *client,
                                uint64_t txn,
                                struct txk_raft_result *results,
                                size_t capacity,
                                size_t *count);
int32_t txk_raft_client_values(struct txk_raft_client *client,
                               uint64_t txn,
                               struct txk_bytes *values,
                               size_t capacity,
                               size_t *count);
int32_t txk_raft_client_page(struct txk_raft_client *client,
                             uint64_t txn,
                             uint32_t *is_last,
                             struct txk_bytes *keys,
                             size_t capacity,
                             size_t *count);
int32_t txk_raft_client_release(struct txk_raft_client *client, uint64_t txn);
int32_t txk_raft_client_handle_message(struct txk_raft_client *client,
                                       uint64_t now_ns,
                                       uint32_t node,
                                       const void *message,
                                       size_t len);
int32_t txk_raft_client_handle_disconnect(struct txk_raft_client *client,
                                          uint64_t now_ns,
                                          uint32_t node);
int32_t txk_raft_client_handle_timeout(struct txk_raft_client *client, uint64_t now_ns);
int32_t txk_raft_client_next_destination(struct txk_raft_client *client, uint32_t *node);
int32_t txk_raft_client_poll_transmit(struct txk_raft_client *client,
                                      uint64_t now_ns,
                                      void *buffer,
                                      size_t capacity,
                                      size_t *len,
                                      uint32_t *node);
int32_t txk_raft_client_poll_event(struct txk_raft_client *client, struct txk_raft_ended *ended);
int32_t txk_raft_client_poll_timeout(struct txk_raft_client *client, uint64_t *due_ns);
int32_t txk_raft_ended_describe(const struct txk_raft_ended *ended, struct txk_detail *words);
int32_t txk_raft_verdict_describe(uint32_t verdict, struct txk_detail *words);
int32_t txk_raft_node_pursue(struct txk_raft_node *node,
                             uint64_t now_ns,
                             const struct txk_raft_command *command,
                             uint32_t *verdict);
int32_t txk_raft_replica_pursue(struct txk_raft_replica *replica,
                                uint64_t now_ns,
                                const struct txk_raft_command *command,
                                uint32_t *verdict);
int32_t txk_raft_command_encode(const struct txk_raft_command *command,
                                void *buffer,
                                size_t capacity,
                                size_t *len);
int32_t txk_raft_report_decode(const void *message,
                               size_t len,
                               struct txk_raft_report *report,
                               size_t size);
int32_t txk_raft_report_status(const void *message,
                               size_t len,
                               struct txk_raft_status *status,
                               size_t size);
int32_t txk_raft_report_members(const void *message,
                                size_t len,
                                struct txk_raft_member *members,
                                size_t capacity,
                                size_t *count);
int32_t txk_cicada_store_counters_metrics(const struct txk_cicada_store_counters *counters,
                                          size_t size,
                                          struct txk_metric *metrics,
                                          size_t capacity,
                                          size_t *count);
int32_t txk_cicada_worker_counters_metrics(const struct txk_cicada_worker_counters *counters,
                                           size_t size,
                                           struct txk_metric *metrics,
                                           size_t capacity,
                                           size_t *count);
int32_t txk_cicada_store_config_default(struct txk_cicada_store_config *config, size_t size);
int32_t txk_cicada_store_config_check(const struct txk_cicada_store_config *config,
                                      const struct txk_cicada_table *tables,
                                      size_t count,
                                      struct txk_detail *detail);
uint32_t txk_cicada_is_transient(int32_t status);
int32_t txk_cicada_store_layout(const struct txk_cicada_store_config *config,
                                const struct txk_cicada_table *tables,
                                size_t count,
                                size_t *size,
                                size_t *align);
int32_t txk_cicada_store_init(void *memory,
                              size_t len,
                              const struct txk_cicada_store_config *config,
                              const struct txk_cicada_table *tables,
                              size_t count,
                              struct txk_cicada_store **store);
int32_t txk_cicada_store_destroy(struct txk_cicada_store *store);
int32_t txk_cicada_store_get_config(struct txk_cicada_store *store,
                                    struct txk_cicada_store_config *config,
                                    size_t size);
int32_t txk_cicada_store_latest(struct txk_cicada_store *store, uint64_t *ts);
int32_t txk_cicada_store_durable(struct txk_cicada_store *store, uint64_t *ts);
int32_t txk_cicada_store_is_durable(struct txk_cicada_store *store, uint64_t ts);
int32_t txk_cicada_store_stop(struct txk_cicada_store *store);
int32_t txk_cicada_store_is_stopped(struct txk_cicada_store *store);
int32_t txk_cicada_store_get_counters(struct txk_cicada_store *store,
                                      struct txk_cicada_store_counters *counters,
                                      size_t size);
int32_t txk_cicada_store_log_count(struct txk_cicada_store *store, uint32_t *count);
int32_t txk_cicada_store_max_block_bytes(struct txk_cicada_store *store, size_t *bytes);
int32_t txk_cicada_worker_layout(struct txk_cicada_store *store, size_t *size, size_t *align);
int32_t txk_cicada_worker_layout_for(const struct txk_cicada_store_config *config,
                                     const struct txk_cicada_table *tables,
                                     size_t count,
                                     size_t *size,
                                     size_t *align);
int32_t txk_cicada_worker_init(void *memory,
                               size_t len,
                               struct txk_cicada_store *store,
                               struct txk_cicada_worker **worker);
int32_t txk_cicada_worker_destroy(struct txk_cicada_worker *worker);
int32_t txk_cicada_worker_number(struct txk_cicada_worker *worker, uint32_t *number);
int32_t txk_cicada_worker_get_counters(struct txk_cicada_worker *worker,
                                       struct txk_cicada_worker_counters *counters,
                                       size_t size);
int32_t txk_cicada_worker_last_error(struct txk_cicada_worker *worker, struct txk_detail *words);
int32_t txk_cicada_worker_backoff_ns(struct txk_cicada_worker *worker, uint64_t *pause_ns);
int32_t txk_cicada_worker_collect(struct txk_cicada_worker *worker);
int32_t txk_cicada_worker_begin(struct txk_cicada_worker *worker, uint64_t now_ns, uint64_t after);
int32_t txk_cicada_worker_begin_snapshot(struct txk_cicada_worker *worker,
                                         uint64_t now_ns,
                                         uint64_t after);
int32_t txk_cicada_worker_timestamp(struct txk_cicada_worker *worker, uint64_t *ts);
int32_t txk_cicada_worker_discard_writes(struct txk_cicada_worker *worker);
int32_t txk_cicada_worker_prepare(struct txk_cicada_worker *worker, uint64_t *ts);
int32_t txk_cicada_worker_commit(struct txk_cicada_worker *worker,
                                 uint64_t *ts);
int32_t txk_cicada_worker_abort(struct txk_cicada_worker *worker);
int32_t txk_cicada_worker_prefetch(struct txk_cicada_worker *worker, uint32_t table, uint64_t id);
int32_t txk_cicada_worker_prefetch_keys(struct txk_cicada_worker *worker,
                                        uint32_t table,
                                        const struct txk_bytes *keys,
                                        size_t count);
int32_t txk_cicada_worker_read(struct txk_cicada_worker *worker,
                               uint32_t table,
                               uint64_t id,
                               struct txk_bytes *value);
int32_t txk_cicada_worker_write(struct txk_cicada_worker *worker,
                                uint32_t table,
                                uint64_t id,
                                const void *value,
                                size_t value_len);
int32_t txk_cicada_worker_insert(struct txk_cicada_worker *worker,
                                 uint32_t table,
                                 const void *value,
                                 size_t value_len,
                                 uint64_t *id);
int32_t txk_cicada_worker_remove(struct txk_cicada_worker *worker, uint32_t table, uint64_t id);
int32_t txk_cicada_worker_find(struct txk_cicada_worker *worker,
                               uint32_t table,
                               const void *key,
                               size_t key_len,
                               struct txk_cicada_entry *entry);
int32_t txk_cicada_worker_get(struct txk_cicada_worker *worker,
                              uint32_t table,
                              const void *key,
                              size_t key_len,
                              struct txk_bytes *value);
int32_t txk_cicada_worker_put(struct txk_cicada_worker *worker,
                              uint32_t table,
                              const void *key,
                              size_t key_len,
                              const void *value,
                              size_t value_len,
                              uint64_t *id);
int32_t txk_cicada_worker_delete(struct txk_cicada_worker *worker,
                                 uint32_t table,
                                 const void *key,
                                 size_t key_len);
int32_t txk_cicada_worker_scan(struct txk_cicada_worker *worker,
                               uint32_t table,
                               const struct txk_cicada_range *range,
                               txk_cicada_visit visit,
                               void *context);
int32_t txk_cicada_worker_scan_back(struct txk_cicada_worker *worker,
                                    uint32_t table,
                                    const struct txk_cicada_range *range,
                                    txk_cicada_visit visit,
                                    void *context);
int32_t txk_cicada_worker_for_each(struct txk_cicada_worker *worker,
                                   uint32_t table,
                                   uint64_t from,
                                   txk_cicada_visit visit,
                                   void *context);
int32_t txk_cicada_log_waiting_bytes(struct txk_cicada_store *store, uint32_t log, size_t *bytes);
int32_t txk_cicada_log_is_between_files(struct txk_cicada_store *store, uint32_t log);
int32_t txk_cicada_log_has_work(struct txk_cicada_store *store, uint32_t log);
int32_t txk_cicada_log_poll_persist(struct txk_cicada_store *store,
                                    uint32_t log,
                                    void *buffer,
                                    size_t capacity,
                                    size_t *len,
                                    struct txk_cicada_persist *persist);
int32_t txk_cicada_log_handle_persisted(struct txk_cicada_store *store, uint32_t log);
int32_t txk_cicada_log_flush(struct txk_cicada_store *store,
                             uint32_t log,
                             const struct txk_cicada_disk *disk,
                             void *buffer,
                             size_t capacity,
                             struct txk_detail *detail);
int32_t txk_cicada_journal_layout(size_t *size, size_t *align);
int32_t txk_cicada_journal_open(void *memory,
                                size_t len,
                                struct txk_cicada_store *store,
                                const struct txk_cicada_disk *disk,
                                void *scratch,
                                size_t scratch_len,
                                void *buffer,
                                size_t capacity,
                                size_t *needed,
                                struct txk_cicada_journal **journal,
                                struct txk_detail *detail);
int32_t txk_cicada_journal_destroy(struct txk_cicada_journal *journal);
int32_t txk_cicada_journal_log_bytes(struct txk_cicada_journal *journal,
                                     uint64_t *bytes);
int32_t txk_cicada_journal_checkpoint_bytes(struct txk_cicada_journal *journal, uint64_t *bytes);
int32_t txk_cicada_journal_checkpoint(struct txk_cicada_journal *journal,
                                      const struct txk_cicada_disk *disk,
                                      void *buffer,
                                      size_t capacity,
                                      uint32_t *progress,
                                      struct txk_detail *detail);
int32_t txk_cicada_journal_close(struct txk_cicada_journal *journal,
                                 const struct txk_cicada_disk *disk,
                                 struct txk_detail *detail);
int32_t txk_dstm_name_of_key(const char *prefix,
                             const void *key,
                             size_t key_len,
                             struct txk_dstm_name *name);
int32_t txk_dstm_name_join(const char *prefix,
                           const void *rest,
                           size_t rest_len,
                           struct txk_dstm_name *name);
int32_t txk_dstm_name_sweep_pass(const char *prefix,
                                 const void *name,
                                 size_t name_len,
                                 uint32_t *pass);
int32_t txk_dstm_server_id(const void *name,
                           size_t name_len,
                           uint64_t *id);
int32_t txk_dstm_place(const void *item,
                       size_t item_len,
                       const uint64_t *ids,
                       size_t count,
                       size_t *position);
int32_t txk_dstm_client_config_default(struct txk_dstm_client_config *config, size_t size);
int32_t txk_dstm_client_config_check(const struct txk_dstm_client_config *config,
                                     struct txk_detail *detail);
int32_t txk_dstm_client_config_limits(const struct txk_dstm_client_config *config,
                                      struct txk_dstm_limits *limits,
                                      size_t size);
int32_t txk_dstm_client_counters_metrics(const struct txk_dstm_client_counters *counters,
                                         size_t size,
                                         struct txk_metric *metrics,
                                         size_t capacity,
                                         size_t *count);
int32_t txk_dstm_client_layout(const struct txk_dstm_client_config *config,
                               size_t *size,
                               size_t *align);
int32_t txk_dstm_client_init(void *memory,
                             size_t len,
                             const struct txk_dstm_client_config *config,
                             uint64_t now_ns,
                             struct txk_dstm_client **client);
int32_t txk_dstm_client_destroy(struct txk_dstm_client *client);
int32_t txk_dstm_client_get_config(struct txk_dstm_client *client,
                                   struct txk_dstm_client_config *config,
                                   size_t size);
int32_t txk_dstm_client_get_counters(struct txk_dstm_client *client,
                                     struct txk_dstm_client_counters *counters,
                                     size_t size);
int32_t txk_dstm_client_is_idle(struct txk_dstm_client *client);
int32_t txk_dstm_client_begin(struct txk_dstm_client *client,
                              uint64_t now_ns,
                              uint32_t priority,
                              uint64_t *txn);
int32_t txk_dstm_txn_index(uint64_t txn, uint32_t *index);
int32_t txk_dstm_client_declare(struct txk_dstm_client *client,
                                uint64_t txn,
                                const void *key,
                                size_t key_len,
                                uint32_t usage);
int32_t txk_dstm_client_open(struct txk_dstm_client *client, uint64_t now_ns, uint64_t txn);
int32_t txk_dstm_client_get(struct txk_dstm_client *client,
                            uint64_t txn,
                            const void *key,
                            size_t key_len,
                            struct txk_bytes *value);
int32_t txk_dstm_client_set(struct txk_dstm_client *client,
                            uint64_t txn,
                            const void *key,
                            size_t key_len,
                            const void *value,
                            size_t value_len);
int32_t txk_dstm_client_delete(struct txk_dstm_client *client,
                               uint64_t txn,
                               const void *key,
                               size_t key_len);
int32_t txk_dstm_client_commit(struct txk_dstm_client *client, uint64_t now_ns, uint64_t txn);
int32_t txk_dstm_client_abort(struct txk_dstm_client *client, uint64_t now_ns, uint64_t txn);
int32_t txk_dstm_client_sweep(struct txk_dstm_client *client,
                              uint64_t now_ns,
                              const void *name,
                              size_t name_len,
                              uint64_t began_before_ns,
                              uint32_t repairs,
                              uint64_t *txn);
int32_t txk_dstm_client_poll_command(struct txk_dstm_client *client,
                                     void *buffer,
                                     size_t capacity,
                                     size_t *needed,
                                     uint64_t *tag,
                                     struct txk_dstm_command *command);
int32_t txk_dstm_client_handle_reply(struct txk_dstm_client *client,
                                     uint64_t now_ns,
                                     uint64_t tag,
                                     const struct txk_dstm_reply *reply);
int32_t txk_dstm_client_poll_event(struct txk_dstm_client *client,
                                   struct txk_dstm_event *event,
                                   struct txk_detail *words);
int32_t txk_dstm_client_handle_timeout(struct txk_dstm_client *client, uint64_t now_ns);
int32_t txk_dstm_client_poll_timeout(struct txk_dstm_client *client, uint64_t *due_ns);
int32_t txk_dstm_memcached_encode_settings(void *buffer, size_t capacity, size_t *len);
int32_t txk_dstm_memcached_decode_settings(const void *bytes,
                                           size_t len,
                                           uint32_t max_item_bytes,
                                           size_t *used,
                                           struct txk_detail *detail);
int32_t txk_dstm_memcached_encode(const struct txk_dstm_command *command,
                                  void *buffer,
                                  size_t capacity,
                                  size_t *len);
int32_t txk_dstm_memcached_decode(const void *bytes,
                                  size_t len,
                                  uint32_t is_get,
                                  uint64_t connection,
                                  struct txk_dstm_reply *reply,
                                  size_t *used,
                                  struct txk_detail *detail);
int32_t txk_dstm_memcached_encode_list(void *buffer, size_t capacity, size_t *len);
int32_t txk_dstm_memcached_decode_name(const void *bytes,
                                       size_t len,
                                       struct txk_dstm_listed *listed,
                                       size_t *used,
                                       struct txk_detail *detail);
int32_t txk_dstm_redis_encode_greeting(const struct txk_bytes *password,
                                       void *buffer,
                                       size_t capacity,
                                       size_t *len);
int32_t txk_dstm_redis_session_layout(size_t *size, size_t *align);
int32_t txk_dstm_redis_session_init(void *memory,
                                    size_t memory_len,
                                    const char *prefix,
                                    const void *bytes,
                                    size_t len,
                                    size_t *used,
                                    struct txk_dstm_redis_session **session,
                                    struct txk_detail *detail);
int32_t txk_dstm_redis_session_destroy(struct txk_dstm_redis_session *session);
int32_t txk_dstm_redis_session_encode(struct txk_dstm_redis_session *session,
                                      const struct txk_dstm_command *command,
                                      void *buffer,
                                      size_t capacity,
                                      size_t *len);
int32_t txk_dstm_redis_decode(const void *bytes,
                              size_t len,
                              uint32_t is_get,
                              uint64_t connection,
                              struct txk_dstm_reply *reply,
                              size_t *used,
                              struct txk_detail *detail);
int32_t txk_dstm_redis_encode_list(const char *prefix,
                                   uint64_t cursor,
                                   void *buffer,
                                   size_t capacity,
                                   size_t *len);
int32_t txk_dstm_redis_decode_list(const void *bytes,
                                   size_t len,
                                   struct txk_bytes *names,
                                   size_t capacity,
                                   size_t *count,
                                   uint64_t *cursor,
                                   size_t *used,
                                   struct txk_detail *detail);
int32_t txk_dstm_store_layout(uint32_t max_items, size_t bytes, size_t *size, size_t *align);
int32_t txk_dstm_store_init(void *memory,
                            size_t len,
                            uint32_t max_items,
                            size_t bytes,
                            struct txk_dstm_store **store);
int32_t txk_dstm_store_destroy(struct txk_dstm_store *store);
int32_t txk_dstm_store_execute(struct txk_dstm_store *store,
                               const struct txk_dstm_command *command,
                               struct txk_dstm_reply *reply);
int32_t txk_dstm_store_names(struct txk_dstm_store *store,
                             struct txk_bytes *names,
                             size_t capacity,
                             size_t *count);
int32_t txk_segment_replica_config_default(struct txk_segment_replica_config *config, size_t size);
int32_t txk_segment_replica_config_check(const struct txk_segment_replica_config *config,
                                         const struct txk_segment_object *object,
                                         struct txk_detail *detail);
int32_t txk_segment_replica_counters_metrics(const struct txk_segment_replica_counters *counters,
                                             size_t size,
                                             struct txk_metric *metrics,
                                             size_t capacity,
                                             size_t *count);
int32_t txk_segment_replica_layout(const struct txk_segment_replica_config *config,
                                   const struct txk_segment_object *object,
                                   size_t *size,
                                   size_t *align);
int32_t txk_segment_replica_init(void *memory,
                                 size_t len,
                                 const struct txk_segment_replica_config *config,
                                 const struct txk_segment_object *object,
                                 uint64_t now_ns,
                                 struct txk_segment_replica **replica);
int32_t txk_segment_replica_destroy(struct txk_segment_replica *replica);
int32_t txk_segment_replica_get_state(struct txk_segment_replica *replica,
                                      uint32_t object,
                                      void *state,
                                      size_t size);
int32_t txk_segment_replica_get_epoch(struct txk_segment_replica *replica,
                                      uint32_t object,
                                      uint64_t *epoch);
int32_t txk_segment_replica_get_config(struct txk_segment_replica *replica,
                                       struct txk_segment_replica_config *config,
                                       size_t size);
int32_t txk_segment_replica_get_counters(struct txk_segment_replica *replica,
                                         struct txk_segment_replica_counters *counters,
                                         size_t size);
int32_t txk_segment_replica_min_buffer_bytes(struct txk_segment_replica *replica, size_t *bytes);
int32_t txk_segment_replica_execute(struct txk_segment_replica *replica,
                                    uint32_t object,
                                    const void *txn,
                                    size_t size,
                                    uint32_t *outcome);
int32_t txk_segment_replica_coordinate(struct txk_segment_replica *replica,
                                       uint32_t object,
                                       const void *txn,
                                       size_t size);
int32_t txk_segment_replica_poll_event(struct txk_segment_replica *replica,
                                       struct txk_segment_ended *ended);
int32_t txk_segment_replica_handle_message(struct txk_segment_replica *replica,
                                           uint64_t now_ns,
                                           const void *message,
                                           size_t len);
int32_t txk_segment_replica_poll_transmit(struct txk_segment_replica *replica,
                                          uint64_t now_ns,
                                          void *buffer,
                                          size_t capacity,
                                          size_t *len,
                                          uint32_t *to);
int32_t txk_segment_replica_handle_timeout(struct txk_segment_replica *replica, uint64_t now_ns);
int32_t txk_segment_replica_poll_timeout(struct txk_segment_replica *replica, uint64_t *due_ns);
int32_t txk_segment_replica_poll_persist(struct txk_segment_replica *replica,
                                         void *buffer,
                                         size_t capacity,
                                         size_t *len,
                                         uint64_t *sequence);
int32_t txk_segment_replica_handle_persisted(struct txk_segment_replica *replica,
                                             uint64_t now_ns,
                                             uint64_t sequence);
int32_t txk_segment_replica_persist_all(struct txk_segment_replica *replica);
int32_t txk_segment_replica_recover(struct txk_segment_replica *replica,
                                    const void *bytes,
                                    size_t len,
                                    size_t *used);
int32_t txk_segment_replica_stop(struct txk_segment_replica *replica);
#ifdef __cplusplus
}
#endif
#endif
