<abi-corpus version='2.1'>
  <elf-function-symbols>
    <elf-symbol name='txk_cicada_is_transient' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_journal_checkpoint' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_journal_checkpoint_bytes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_journal_close' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_journal_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_journal_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_journal_log_bytes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_journal_open' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_log_flush' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_log_handle_persisted' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_log_has_work' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_log_is_between_files' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_log_poll_persist' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_log_waiting_bytes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_config_check' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_config_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_durable' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_get_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_is_durable' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_is_stopped' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_latest' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_log_count' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_max_block_bytes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_store_stop' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_abort' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_backoff_ns' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_begin' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_begin_snapshot' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_collect' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_commit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_delete' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_discard_writes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_find' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_for_each' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_get' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_insert' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_last_error' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_layout_for' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_number' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_prefetch' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_prefetch_keys' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_prepare' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_put' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_read' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_remove' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_scan' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_scan_back' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_timestamp' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_cicada_worker_write' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_abort' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_begin' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_commit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_config_check' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_config_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_config_limits' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_declare' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_delete' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_get' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_get_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_handle_reply' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_handle_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_is_idle' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_open' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_poll_command' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_poll_event' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_poll_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_set' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_client_sweep' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_memcached_decode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_memcached_decode_name' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_memcached_decode_settings' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_memcached_encode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_memcached_encode_list' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_memcached_encode_settings' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_name_join' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_name_of_key' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_name_sweep_pass' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_place' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_redis_decode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_redis_decode_list' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_redis_encode_greeting' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_redis_encode_list' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_redis_session_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_redis_session_encode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_redis_session_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_redis_session_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_server_id' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_store_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_store_execute' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_store_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_store_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_store_names' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_dstm_txn_index' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_panic_hook' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_backup_is_request' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_backup_reply_decode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_backup_reply_encode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_backup_request_decode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_backup_request_encode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_capture_chunk' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_capture_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_capture_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_capture_is_holding' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_capture_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_capture_poll' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_capture_poll_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_capture_release' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_config_check' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_config_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_get_address' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_get_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_get_limits' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_handle_disconnect' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_handle_message' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_handle_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_next_destination' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_page' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_poll_event' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_poll_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_poll_transmit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_redirect' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_release' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_results' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_submit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_submit_bulk' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_submit_listing' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_txn_index' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_client_values' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_command_encode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_ended_describe' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_failure_describe' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_append_node' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_append_replica' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_config_check' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_config_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_create_restored' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_fetch' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_get_founders' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_get_id' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_has_backlog' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_is_snapshot_due' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_open' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_open_read_only' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_receive' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_replay_node' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_replay_replica' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_files_save' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_change_membership' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_commit_stored' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_config_check' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_config_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_encode_snapshot' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_get_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_get_entry' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_get_failure' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_get_matched' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_get_members' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_get_progress' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_get_status' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_handle_message' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_handle_persisted' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_handle_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_has_seat' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_is_settled' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_max_message_bytes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_next_destination' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_poll_event' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_poll_fetch' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_poll_persist' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_poll_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_poll_transmit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_propose' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_propose_parts' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_pursue' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_read' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_receive' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_recover' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_reincarnate' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_restore' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_set_congested' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_stop' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_successor' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_transfer_leadership' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_transmit_chunk' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_node_transmit_record' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_reason_describe' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_record_decode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_record_entries' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_refusal_describe' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_commit_stored' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_config_check' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_config_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_encode_snapshot' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_get_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_get_entry' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_get_failure' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_get_matched' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_get_members' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_get_node_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_get_node_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_get_progress' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_get_status' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_handle_message' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_handle_persisted' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_handle_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_has_seat' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_is_read_ready' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_is_settled' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_leading_term' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_max_message_bytes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_next_destination' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_next_pair' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_poll_fetch' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_poll_persist' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_poll_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_poll_transmit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_pursue' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_read' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_receive' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_recover' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_reincarnate' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_restore' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_set_congested' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_stop' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_successor' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_transmit_chunk' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_transmit_record' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_replica_write' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_report_decode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_report_members' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_report_status' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_report_unseated' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_snapshot_decode' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_snapshot_encode_restored' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_snapshot_pairs' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_standing_describe' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_raft_verdict_describe' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_algorithm_name' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_algorithm_parse' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_batch_changes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_config_check' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_config_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_get_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_get_limits' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_handle_disconnect' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_handle_fetched' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_handle_message' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_handle_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_has_transmit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_next_destination' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_poll_event' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_poll_fetch' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_poll_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_poll_transmit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_poll_transmit_to' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_read' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_release' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_timestamps' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_txn_index' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_values' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_client_write' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_ended_describe' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_fingerprint' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_is_message' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_min_message_bytes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_check_stored' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_config_check' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_config_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_get_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_handle_message' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_handle_persisted' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_handle_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_next_destination' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_of' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_poll_persist' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_poll_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_poll_transmit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_recover' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_partition_storage_needs' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_ramp_renew_boot' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_cache_clear' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_cache_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_cache_get' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_cache_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_cache_insert' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_cache_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_arm' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_can_send' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_commit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_config_check' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_config_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_config_sizes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_disarm' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_fd' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_flush' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_get_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_handle_signal' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_has_input' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_has_read' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_open' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_poll_read' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_read' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_receive' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_reserve' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_channel_send' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_fabric_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_shm_accept' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_shm_connect' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_shm_listener_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_shm_listener_fd' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_shm_listener_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_shm_listener_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_table_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_table_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_table_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_table_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_table_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_table_is_live' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_table_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_table_mirror' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_table_publish' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_table_retire' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_verbs_channel_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_verbs_connect' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_verbs_device_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_verbs_device_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_verbs_device_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_verbs_offer' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_verbs_offer_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_verbs_sizes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_rdma_verbs_table_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_config_check' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_config_default' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_coordinate' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_counters_help' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_counters_metrics' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_execute' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_get_config' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_get_counters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_get_epoch' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_get_state' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_handle_message' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_handle_persisted' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_handle_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_init' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_layout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_min_buffer_bytes' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_persist_all' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_poll_event' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_poll_persist' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_poll_timeout' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_poll_transmit' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_recover' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_segment_replica_stop' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_strerror' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='txk_version' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
  </elf-function-symbols>
  <abi-instr address-size='64' path='stubs.c' language='LANG_C11'>
    <type-decl name='char' size-in-bits='8' id='a84c031d'/>
    <array-type-def dimensions='1' type-id='a84c031d' size-in-bits='2048' id='d1617432'>
      <subrange length='256' type-id='f0981eeb' id='36e5b9fa'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='a84c031d' size-in-bits='320' id='36c46961'>
      <subrange length='40' type-id='f0981eeb' id='8f80b239'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='a84c031d' size-in-bits='576' id='8a77ef7e'>
      <subrange length='72' type-id='f0981eeb' id='62e54ff6'/>
    </array-type-def>
    <type-decl name='int' size-in-bits='32' id='95e97e5e'/>
    <type-decl name='long int' size-in-bits='64' id='95e97e5f'/>
    <class-decl name='txk_bytes' size-in-bits='128' is-struct='yes' visibility='default' id='37fb46de'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='data' type-id='eaa32e2f' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='len' type-id='b59d7dce' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_change' size-in-bits='320' is-struct='yes' visibility='default' id='45998f0f'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='key' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='value' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='is_delete' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_cicada_bound' size-in-bits='192' is-struct='yes' visibility='default' id='100ae9a7'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='key' type-id='37fb46de' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_cicada_disk' size-in-bits='640' is-struct='yes' visibility='default' id='59056d10'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='context' type-id='eaa32e2f' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='list' type-id='f2d8f189' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='read' type-id='bc9f40d6' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='create' type-id='b98b07cc' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='write' type-id='a85417ea' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='sync' type-id='b98b07cc' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='rename' type-id='0b122973' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='remove' type-id='b98b07cc' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='sync_names' type-id='b9b212f5' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_cicada_entry' size-in-bits='320' is-struct='yes' visibility='default' id='6e48ca57'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='id' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='key' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='value' type-id='37fb46de' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_cicada_persist' size-in-bits='384' is-struct='yes' visibility='default' id='db56cd5f'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='file' type-id='36c46961' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='offset' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_cicada_range' size-in-bits='384' is-struct='yes' visibility='default' id='924d1be6'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='lower' type-id='100ae9a7' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='upper' type-id='100ae9a7' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_cicada_store_config' size-in-bits='512' is-struct='yes' visibility='default' id='b68266d5'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='max_workers' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='seed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='heap_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='round_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='max_key_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='max_value_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='max_accesses' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='352'>
        <var-decl name='node_entries' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='max_spins' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='416'>
        <var-decl name='logged' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='log_buffer_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='480'>
        <var-decl name='max_txn_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_cicada_store_counters' size-in-bits='256' is-struct='yes' visibility='default' id='451c7a7e'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='committed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='workers' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='used_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='log_waiting_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_cicada_table' size-in-bits='96' is-struct='yes' visibility='default' id='70c87813'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='index' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='max_records' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='inline_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_cicada_worker_counters' size-in-bits='448' is-struct='yes' visibility='default' id='743eb1c1'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='committed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='conflicts' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='early_aborts' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='stalls' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='mid_chain_writes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='promotions' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='collected' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_detail' size-in-bits='2080' is-struct='yes' visibility='default' id='a6ae7cfa'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='text' type-id='d1617432' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='2048'>
        <var-decl name='os_error' type-id='3ff5601b' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_dstm_client_config' size-in-bits='1152' is-struct='yes' visibility='default' id='79b78e00'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='manager' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='seed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='prefix' type-id='8a77ef7e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='max_txns' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='736'>
        <var-decl name='max_txn_keys' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='max_item_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='800'>
        <var-decl name='inline_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='832'>
        <var-decl name='arena_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='896'>
        <var-decl name='timeout_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='960'>
        <var-decl name='min_backoff_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1024'>
        <var-decl name='max_backoff_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='1088'>
        <var-decl name='retry_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_dstm_client_counters' size-in-bits='640' is-struct='yes' visibility='default' id='998567ef'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='committed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='aborted' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='unknown' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='commands' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='lost' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='waits' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='overruled' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='helped' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='orphans' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='swept' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_dstm_command' size-in-bits='448' is-struct='yes' visibility='default' id='6dd4c62f'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='action' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='item' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='bytes' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='token' type-id='8675a28b' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_dstm_event' size-in-bits='192' is-struct='yes' visibility='default' id='11002b4a'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='txn' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='outcome' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='cause' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_dstm_limits' size-in-bits='128' is-struct='yes' visibility='default' id='5dfb9c1a'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='max_value_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='max_command_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_dstm_listed' size-in-bits='2176' is-struct='yes' visibility='default' id='116cf47b'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='name' type-id='b1d07d3d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_dstm_name' size-in-bits='2112' is-struct='yes' visibility='default' id='b1d07d3d'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='len' type-id='b59d7dce' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='text' type-id='d1617432' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_dstm_reply' size-in-bits='320' is-struct='yes' visibility='default' id='24bd8b02'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='bytes' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='token' type-id='8675a28b' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_dstm_token' size-in-bits='128' is-struct='yes' visibility='default' id='8675a28b'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='value' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='connection' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_metric' size-in-bits='192' is-struct='yes' visibility='default' id='cf620e77'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='name' type-id='80f4b756' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='value' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_mirror' size-in-bits='320' is-struct='yes' visibility='default' id='5bb7b9a8'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='context' type-id='eaa32e2f' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='publish' type-id='dd9c1d36' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='is_live' type-id='2b5f1eb2' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='retire' type-id='2b5f1eb2' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_backup_reply' size-in-bits='320' is-struct='yes' visibility='default' id='3ce43ed0'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='refusal' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='snapshot_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='offset' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='data' type-id='37fb46de' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_backup_request' size-in-bits='128' is-struct='yes' visibility='default' id='705b334d'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='holds' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='offset' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_chunk' size-in-bits='384' is-struct='yes' visibility='default' id='255c8c56'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='snapshot' type-id='b577d5a6' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='offset' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='data' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='is_last' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_client_config' size-in-bits='320' is-struct='yes' visibility='default' id='8a775bbd'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='max_txns' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='seed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='arena_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='retransmit_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='timeout_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_client_counters' size-in-bits='384' is-struct='yes' visibility='default' id='75fe3976'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='answered' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='aborted' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='unknown' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='opens' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='redirections' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='retransmissions' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_command' size-in-bits='256' is-struct='yes' visibility='default' id='56b4c38e'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='id' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='address' type-id='37fb46de' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_destination' size-in-bits='128' is-struct='yes' visibility='default' id='956cf13b'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='id' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_ended' size-in-bits='192' is-struct='yes' visibility='default' id='a7c509c7'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='txn' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='subject' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='outcome' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='cause' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_entry' size-in-bits='320' is-struct='yes' visibility='default' id='606bb66f'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='position' type-id='b577d5a6' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='data' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_event' size-in-bits='576' is-struct='yes' visibility='default' id='0640c8fb'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='has_leader' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='leader' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='term' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='read' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='entry' type-id='606bb66f' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_fetch' size-in-bits='384' is-struct='yes' visibility='default' id='a75906ff'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='to' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='index' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='snapshot' type-id='b577d5a6' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='offset' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='wanted' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_fetched' size-in-bits='640' is-struct='yes' visibility='default' id='95dc7bbe'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='record' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='valid_through' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='chunk' type-id='255c8c56' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='is_record' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_files_config' size-in-bits='448' is-struct='yes' visibility='default' id='8e37234b'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='index_places' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='id' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='seed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='protocol' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='snapshot_log_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='max_snapshot_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='max_chunk_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_limits' size-in-bits='256' is-struct='yes' visibility='default' id='6bb56ea9'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='max_key_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='max_value_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='max_operations' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='max_request_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_member' size-in-bits='1216' is-struct='yes' visibility='default' id='ae81851f'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='id' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='is_voter' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='has_vote' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='address_len' type-id='b59d7dce' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='address' type-id='c768f32d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_node_config' size-in-bits='640' is-struct='yes' visibility='default' id='3bf3cf4c'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='max_in_flight' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='id' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='seed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='max_entry_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='max_batch_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='window_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='window_entries' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='heartbeat_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='election_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='lease_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_node_counters' size-in-bits='832' is-struct='yes' visibility='default' id='e168b163'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='elections' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='leaderships' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='quorum_losses' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='appends' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='stored_appends' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='refusals' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='truncations' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='records' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='chunks' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='restores' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='lease_reads' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='reincarnations' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='admissions' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_operation' size-in-bits='384' is-struct='yes' visibility='default' id='df4033c2'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='key' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='value' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='amount' type-id='9da381c4' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_persist' size-in-bits='192' is-struct='yes' visibility='default' id='9d0f22c7'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='sequence' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='previous' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='last' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_position' size-in-bits='128' is-struct='yes' visibility='default' id='b577d5a6'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='term' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='index' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_progress' size-in-bits='256' is-struct='yes' visibility='default' id='7d6e698a'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='matched' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='heard_at_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='lease_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='has_answered' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='needs_snapshot' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_receipt' size-in-bits='576' is-struct='yes' visibility='default' id='9adb36af'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='received' type-id='59075026' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='is_outsider' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_received' size-in-bits='512' is-struct='yes' visibility='default' id='59075026'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='from' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='chunk' type-id='255c8c56' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_record' size-in-bits='512' is-struct='yes' visibility='default' id='a9065a60'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='persist' type-id='9d0f22c7' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='previous_term' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='term' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='vote' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='len' type-id='b59d7dce' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='has_voted' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_replica_config' size-in-bits='768' is-struct='yes' visibility='default' id='1a2a16aa'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='max_key_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='max_value_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='max_operations' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='max_request_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='arena_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='max_keys' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='max_sessions' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='session_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='max_staged_writes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='max_staged_entries' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='max_waiting' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='refuses_clients' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_replica_counters' size-in-bits='640' is-struct='yes' visibility='default' id='2c7f33c9'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='writes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='reads' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='repeats' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='waits' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='redirections' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='sessions_evicted' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='sessions' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='keys' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='used_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='staged_writes' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_report' size-in-bits='192' is-struct='yes' visibility='default' id='8d5cd3af'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='verdict' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='keys' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='used_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_result' size-in-bits='384' is-struct='yes' visibility='default' id='12f9b490'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='outcome' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='reason' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='operation' type-id='b59d7dce' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='found' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='first_value' type-id='b59d7dce' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='value_count' type-id='b59d7dce' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_status' size-in-bits='832' is-struct='yes' visibility='default' id='0f8cc723'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='id' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='cluster' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='term' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='vote' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='leader' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='last' type-id='b577d5a6' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='durable' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='commit' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='applied' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='role' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='672'>
        <var-decl name='has_voted' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='has_leader' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='736'>
        <var-decl name='is_joint' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='standing' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_step' size-in-bits='64' is-struct='yes' visibility='default' id='19949f0b'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='refusal' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_raft_transaction' size-in-bits='128' is-struct='yes' visibility='default' id='548376bf'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='operations' type-id='ad2c4f47' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='count' type-id='b59d7dce' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_address' size-in-bits='256' is-struct='yes' visibility='default' id='7a655f6c'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='fingerprint' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='slot' type-id='e6bc4077' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_client_config' size-in-bits='448' is-struct='yes' visibility='default' id='c11f1f9a'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='partitions' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='seed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='arena_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='max_txns' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='max_txn_keys' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='retransmit_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='timeout_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='one_sided' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_client_counters' size-in-bits='640' is-struct='yes' visibility='default' id='f766d5f9'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='reads' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='writes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='aborted' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='unknown' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='second_rounds' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='read_restarts' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='write_retries' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='retransmissions' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='one_sided_hits' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='fallbacks' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_destination' size-in-bits='128' is-struct='yes' visibility='default' id='a6ed4f0c'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='id' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_ended' size-in-bits='192' is-struct='yes' visibility='default' id='3ea7c4a8'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='txn' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='subject' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='outcome' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='cause' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_fetch' size-in-bits='320' is-struct='yes' visibility='default' id='d5cb0c74'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='token' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='fingerprint' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='key' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='partition' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_limits' size-in-bits='320' is-struct='yes' visibility='default' id='20aa8384'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='algorithm' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='max_key_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='max_value_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='max_txn_keys' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='max_message_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_partition_config' size-in-bits='768' is-struct='yes' visibility='default' id='5ddd208d'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='algorithm' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='id' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='partitions' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='seed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='arena_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='max_key_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='max_value_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='max_txn_keys' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='352'>
        <var-decl name='max_message_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='max_keys' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='416'>
        <var-decl name='max_versions' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='max_writes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='480'>
        <var-decl name='max_sessions' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='max_replies' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='retention_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='termination_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='durable' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='736'>
        <var-decl name='batch_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_partition_counters' size-in-bits='960' is-struct='yes' visibility='default' id='07ab1fc6'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='gets' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='prepared' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='committed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='aborted' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='refused_full' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='terminated_commits' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='terminated_aborts' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='collected' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='sessions_evicted' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='keys' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='versions' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='pending_writes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='used_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='832'>
        <var-decl name='batches' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='896'>
        <var-decl name='waiting_replies' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_storage_needs' size-in-bits='384' is-struct='yes' visibility='default' id='87e10a07'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='items' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='name_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='value_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='batch_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='batch_changes' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_ramp_timestamp' size-in-bits='192' is-struct='yes' visibility='default' id='57eed8bc'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='words' type-id='c5bff621' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_rdma_channel_config' size-in-bits='256' is-struct='yes' visibility='default' id='c5bc63d6'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='mode' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='nonce' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='slots' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='slot_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='max_reads' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='landing_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_rdma_channel_counters' size-in-bits='576' is-struct='yes' visibility='default' id='81cbae4d'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='sent' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='received' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='sent_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='received_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='frames_sent' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='frames_received' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='stalls' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='reads' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='reads_refused' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_rdma_completion' size-in-bits='128' is-struct='yes' visibility='default' id='8106fdda'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='kind' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='count' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='offset' type-id='b59d7dce' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_rdma_fabric' size-in-bits='960' is-struct='yes' visibility='default' id='12e2f975'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='last_word_last' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='peer_table_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='peer_boot' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='context' type-id='eaa32e2f' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='local' type-id='eaa32e2f' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='local_bytes' type-id='b59d7dce' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='mailbox' type-id='eaa32e2f' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='mailbox_bytes' type-id='b59d7dce' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='post' type-id='8ff157fc' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='ring_doorbell' type-id='b9b212f5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='640'>
        <var-decl name='poll_completion' type-id='2cd02950' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='704'>
        <var-decl name='arm' type-id='b318701b' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='disarm' type-id='b7f9d8e6' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='832'>
        <var-decl name='handle_signal' type-id='b9b212f5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='896'>
        <var-decl name='release' type-id='b7f9d8e6' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_rdma_read' size-in-bits='384' is-struct='yes' visibility='default' id='7c42bdb8'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='token' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='image' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='raw' type-id='37fb46de' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='result' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_rdma_sizes' size-in-bits='256' is-struct='yes' visibility='default' id='e767588a'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='local_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='mailbox_bytes' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='send_depth' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='receive_depth' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_rdma_table_counters' size-in-bits='256' is-struct='yes' visibility='default' id='bddfc770'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='published' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='rewritten' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='evicted' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='too_large' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_rdma_verbs_parts' size-in-bits='320' is-struct='yes' visibility='default' id='4999bce7'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='queue_pair' type-id='a13996c6' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='local' type-id='bf381eb0' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='local_offset' type-id='b59d7dce' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='mailbox' type-id='bf381eb0' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_rdma_work' size-in-bits='256' is-struct='yes' visibility='default' id='6964eed1'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='remote_offset' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='offset' type-id='b59d7dce' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='len' type-id='b59d7dce' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='operation' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='224'>
        <var-decl name='signalled' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_segment_ended' size-in-bits='128' is-struct='yes' visibility='default' id='837e8307'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='object' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='outcome' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='epoch' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_segment_object' size-in-bits='640' is-struct='yes' visibility='default' id='7f5170de'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='context' type-id='eaa32e2f' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='state_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='160'>
        <var-decl name='txn_bytes' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='start' type-id='debb4ee8' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='merge' type-id='58c2ecf2' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='apply' type-id='e8fed509' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='is_valid' type-id='585e1de9' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='segment' type-id='585e1de9' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='allows' type-id='3235578e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='contains' type-id='4335ed60' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_segment_replica_config' size-in-bits='448' is-struct='yes' visibility='default' id='92dcfcea'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='struct_size' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='id' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='replicas' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='objects' type-id='8f92235e' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='group' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='persists' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='gossip_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='retransmit_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='resync_ns' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_segment_replica_counters' size-in-bits='640' is-struct='yes' visibility='default' id='3fd50709'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='committed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='aborted' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='proposals' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='agreed' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='adopted' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='merges' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='stale' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='messages' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='records' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='frozen' type-id='9c313c2d' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='txk_slot' size-in-bits='192' is-struct='yes' visibility='default' id='e6bc4077'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='offset' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='incarnation' type-id='9c313c2d' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='len' type-id='8f92235e' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='__int32_t' type-id='95e97e5e' id='33f57a65'/>
    <typedef-decl name='__int64_t' type-id='95e97e5f' id='0c9942d2'/>
    <typedef-decl name='__uint32_t' type-id='f0981eec' id='62f1140c'/>
    <typedef-decl name='__uint64_t' type-id='f0981eeb' id='8910171f'/>
    <typedef-decl name='__uint8_t' type-id='002ac4a6' id='c51d6389'/>
    <typedef-decl name='int32_t' type-id='33f57a65' id='3ff5601b'/>
    <typedef-decl name='int64_t' type-id='0c9942d2' id='9da381c4'/>
    <typedef-decl name='size_t' type-id='f0981eeb' id='b59d7dce'/>
    <typedef-decl name='txk_cicada_found' type-id='8102f025' id='7f6e4a26'/>
    <typedef-decl name='txk_cicada_visit' type-id='700573de' id='1041b501'/>
    <typedef-decl name='txk_disk' type-id='59056d10' id='f4fefd1f'/>
    <typedef-decl name='txk_disk_found' type-id='7f6e4a26' id='e1826ec4'/>
    <typedef-decl name='txk_raft_restored' type-id='40a3f6a3' id='6ca13f04'/>
    <typedef-decl name='uint32_t' type-id='62f1140c' id='8f92235e'/>
    <typedef-decl name='uint64_t' type-id='8910171f' id='9c313c2d'/>
    <typedef-decl name='uint8_t' type-id='c51d6389' id='b96825af'/>
    <array-type-def dimensions='1' type-id='9c313c2d' size-in-bits='192' id='c5bff621'>
      <subrange length='3' type-id='f0981eeb' id='56f209d2'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='b96825af' size-in-bits='1024' id='c768f32d'>
      <subrange length='128' type-id='f0981eeb' id='1eb1687a'/>
    </array-type-def>
    <type-decl name='unsigned char' size-in-bits='8' id='002ac4a6'/>
    <type-decl name='unsigned int' size-in-bits='32' id='f0981eec'/>
    <type-decl name='unsigned long int' size-in-bits='64' id='f0981eeb'/>
    <qualified-type-def type-id='a84c031d' const='yes' id='9b45d938'/>
    <pointer-type-def type-id='9b45d938' size-in-bits='64' id='80f4b756'/>
    <pointer-type-def type-id='80f4b756' size-in-bits='64' id='7d3cd834'/>
    <qualified-type-def type-id='37fb46de' const='yes' id='72fd36a9'/>
    <pointer-type-def type-id='72fd36a9' size-in-bits='64' id='879cd039'/>
    <qualified-type-def type-id='45998f0f' const='yes' id='a41fbdfe'/>
    <pointer-type-def type-id='a41fbdfe' size-in-bits='64' id='31f7d4bc'/>
    <qualified-type-def type-id='59056d10' const='yes' id='26ce8aff'/>
    <pointer-type-def type-id='26ce8aff' size-in-bits='64' id='ec248d4f'/>
    <qualified-type-def type-id='6e48ca57' const='yes' id='031c57d2'/>
    <pointer-type-def type-id='031c57d2' size-in-bits='64' id='dd9e7b68'/>
    <qualified-type-def type-id='924d1be6' const='yes' id='790d5447'/>
    <pointer-type-def type-id='790d5447' size-in-bits='64' id='fcfbe797'/>
    <qualified-type-def type-id='b68266d5' const='yes' id='8b06239a'/>
    <pointer-type-def type-id='8b06239a' size-in-bits='64' id='8aaa2e10'/>
    <qualified-type-def type-id='451c7a7e' const='yes' id='e70f79f9'/>
    <pointer-type-def type-id='e70f79f9' size-in-bits='64' id='905cc729'/>
    <qualified-type-def type-id='70c87813' const='yes' id='c0d4322e'/>
    <pointer-type-def type-id='c0d4322e' size-in-bits='64' id='920abc4c'/>
    <qualified-type-def type-id='743eb1c1' const='yes' id='73692ce4'/>
    <pointer-type-def type-id='73692ce4' size-in-bits='64' id='7c91884a'/>
    <qualified-type-def type-id='f4fefd1f' const='yes' id='89193aef'/>
    <pointer-type-def type-id='89193aef' size-in-bits='64' id='97b7841f'/>
    <qualified-type-def type-id='79b78e00' const='yes' id='9dfd4d09'/>
    <pointer-type-def type-id='9dfd4d09' size-in-bits='64' id='d8c06e19'/>
    <qualified-type-def type-id='998567ef' const='yes' id='e25b0b4a'/>
    <pointer-type-def type-id='e25b0b4a' size-in-bits='64' id='b552e820'/>
    <qualified-type-def type-id='6dd4c62f' const='yes' id='999a291a'/>
    <pointer-type-def type-id='999a291a' size-in-bits='64' id='fdaed690'/>
    <qualified-type-def type-id='24bd8b02' const='yes' id='b9f8752f'/>
    <pointer-type-def type-id='b9f8752f' size-in-bits='64' id='c72036df'/>
    <qualified-type-def type-id='5bb7b9a8' const='yes' id='2d97be8d'/>
    <pointer-type-def type-id='2d97be8d' size-in-bits='64' id='6ce120e5'/>
    <qualified-type-def type-id='3ce43ed0' const='yes' id='79b3fe9b'/>
    <pointer-type-def type-id='79b3fe9b' size-in-bits='64' id='4759f0a3'/>
    <qualified-type-def type-id='705b334d' const='yes' id='9ccbd486'/>
    <pointer-type-def type-id='9ccbd486' size-in-bits='64' id='80dfcac4'/>
    <qualified-type-def type-id='255c8c56' const='yes' id='cb88bc17'/>
    <pointer-type-def type-id='cb88bc17' size-in-bits='64' id='a5405407'/>
    <qualified-type-def type-id='8a775bbd' const='yes' id='127fc134'/>
    <pointer-type-def type-id='127fc134' size-in-bits='64' id='3d1d023a'/>
    <qualified-type-def type-id='75fe3976' const='yes' id='4243009b'/>
    <pointer-type-def type-id='4243009b' size-in-bits='64' id='007a16a3'/>
    <qualified-type-def type-id='56b4c38e' const='yes' id='ac3b7413'/>
    <pointer-type-def type-id='ac3b7413' size-in-bits='64' id='5a97f5bb'/>
    <qualified-type-def type-id='a7c509c7' const='yes' id='7eb18a3e'/>
    <pointer-type-def type-id='7eb18a3e' size-in-bits='64' id='857c5d7c'/>
    <qualified-type-def type-id='a75906ff' const='yes' id='e22ddbd6'/>
    <pointer-type-def type-id='e22ddbd6' size-in-bits='64' id='0a314db4'/>
    <qualified-type-def type-id='8e37234b' const='yes' id='72a4fb18'/>
    <pointer-type-def type-id='72a4fb18' size-in-bits='64' id='abb76fb6'/>
    <qualified-type-def type-id='ae81851f' const='yes' id='2929c10c'/>
    <pointer-type-def type-id='2929c10c' size-in-bits='64' id='f2bb0ed2'/>
    <qualified-type-def type-id='3bf3cf4c' const='yes' id='79aed1c1'/>
    <pointer-type-def type-id='79aed1c1' size-in-bits='64' id='793474f1'/>
    <qualified-type-def type-id='e168b163' const='yes' id='8097c992'/>
    <pointer-type-def type-id='8097c992' size-in-bits='64' id='26f28ca8'/>
    <qualified-type-def type-id='df4033c2' const='yes' id='a126dbd7'/>
    <pointer-type-def type-id='a126dbd7' size-in-bits='64' id='ad2c4f47'/>
    <qualified-type-def type-id='1a2a16aa' const='yes' id='399de675'/>
    <pointer-type-def type-id='399de675' size-in-bits='64' id='1291a78d'/>
    <qualified-type-def type-id='2c7f33c9' const='yes' id='27517d1e'/>
    <pointer-type-def type-id='27517d1e' size-in-bits='64' id='194818dc'/>
    <qualified-type-def type-id='548376bf' const='yes' id='811d62ee'/>
    <pointer-type-def type-id='811d62ee' size-in-bits='64' id='05427a8c'/>
    <qualified-type-def type-id='c11f1f9a' const='yes' id='a00caaeb'/>
    <pointer-type-def type-id='a00caaeb' size-in-bits='64' id='b4f0cdd3'/>
    <qualified-type-def type-id='f766d5f9' const='yes' id='955dd84c'/>
    <pointer-type-def type-id='955dd84c' size-in-bits='64' id='88bba892'/>
    <qualified-type-def type-id='3ea7c4a8' const='yes' id='2f67ea29'/>
    <pointer-type-def type-id='2f67ea29' size-in-bits='64' id='a39562b9'/>
    <qualified-type-def type-id='5ddd208d' const='yes' id='5eafc2be'/>
    <pointer-type-def type-id='5eafc2be' size-in-bits='64' id='a2af4efc'/>
    <qualified-type-def type-id='07ab1fc6' const='yes' id='e9550ca5'/>
    <pointer-type-def type-id='e9550ca5' size-in-bits='64' id='dfe2c51d'/>
    <qualified-type-def type-id='c5bc63d6' const='yes' id='d8c8fbed'/>
    <pointer-type-def type-id='d8c8fbed' size-in-bits='64' id='0b645a45'/>
    <qualified-type-def type-id='81cbae4d' const='yes' id='bc905726'/>
    <pointer-type-def type-id='bc905726' size-in-bits='64' id='e33907e4'/>
    <qualified-type-def type-id='12e2f975' const='yes' id='b64ccae2'/>
    <pointer-type-def type-id='b64ccae2' size-in-bits='64' id='c2e338d8'/>
    <qualified-type-def type-id='bddfc770' const='yes' id='41fdc7c7'/>
    <pointer-type-def type-id='41fdc7c7' size-in-bits='64' id='cf81ba17'/>
    <qualified-type-def type-id='4999bce7' const='yes' id='fdae8f46'/>
    <pointer-type-def type-id='fdae8f46' size-in-bits='64' id='c5cbc704'/>
    <qualified-type-def type-id='6964eed1' const='yes' id='5ef2face'/>
    <pointer-type-def type-id='5ef2face' size-in-bits='64' id='5c80f4ec'/>
    <qualified-type-def type-id='7f5170de' const='yes' id='5ae4d8ab'/>
    <pointer-type-def type-id='5ae4d8ab' size-in-bits='64' id='9740d313'/>
    <qualified-type-def type-id='92dcfcea' const='yes' id='635b98df'/>
    <pointer-type-def type-id='635b98df' size-in-bits='64' id='5e31c9af'/>
    <qualified-type-def type-id='3fd50709' const='yes' id='27dde398'/>
    <pointer-type-def type-id='27dde398' size-in-bits='64' id='744d7136'/>
    <qualified-type-def type-id='e6bc4077' const='yes' id='37022cce'/>
    <pointer-type-def type-id='37022cce' size-in-bits='64' id='7c6caaec'/>
    <qualified-type-def type-id='9c313c2d' const='yes' id='c3b7ba7d'/>
    <pointer-type-def type-id='c3b7ba7d' size-in-bits='64' id='713a56f5'/>
    <pointer-type-def type-id='29622a92' size-in-bits='64' id='bf381eb0'/>
    <pointer-type-def type-id='391f5dd5' size-in-bits='64' id='18028d25'/>
    <pointer-type-def type-id='1f1cf650' size-in-bits='64' id='a13996c6'/>
    <pointer-type-def type-id='95e97e5e' size-in-bits='64' id='7292109c'/>
    <pointer-type-def type-id='b59d7dce' size-in-bits='64' id='78c01427'/>
    <pointer-type-def type-id='37fb46de' size-in-bits='64' id='2092ba84'/>
    <pointer-type-def type-id='45998f0f' size-in-bits='64' id='4bb7c5e7'/>
    <pointer-type-def type-id='6e48ca57' size-in-bits='64' id='bea70f2f'/>
    <pointer-type-def type-id='1adfea24' size-in-bits='64' id='fc1d9a92'/>
    <pointer-type-def type-id='fc1d9a92' size-in-bits='64' id='9a9a8fa8'/>
    <pointer-type-def type-id='db56cd5f' size-in-bits='64' id='c3590ba7'/>
    <pointer-type-def type-id='e4dfbe52' size-in-bits='64' id='7f6c1000'/>
    <pointer-type-def type-id='7f6c1000' size-in-bits='64' id='c11d721e'/>
    <pointer-type-def type-id='b68266d5' size-in-bits='64' id='8bc27755'/>
    <pointer-type-def type-id='451c7a7e' size-in-bits='64' id='24cdd674'/>
    <pointer-type-def type-id='cdccf863' size-in-bits='64' id='70df18c3'/>
    <pointer-type-def type-id='70df18c3' size-in-bits='64' id='983436cb'/>
    <pointer-type-def type-id='743eb1c1' size-in-bits='64' id='3bb76c89'/>
    <pointer-type-def type-id='a6ae7cfa' size-in-bits='64' id='8f136c18'/>
    <pointer-type-def type-id='e2ab045d' size-in-bits='64' id='c9378e9d'/>
    <pointer-type-def type-id='c9378e9d' size-in-bits='64' id='7975aa15'/>
    <pointer-type-def type-id='79b78e00' size-in-bits='64' id='d48f07d6'/>
    <pointer-type-def type-id='998567ef' size-in-bits='64' id='77d9a727'/>
    <pointer-type-def type-id='6dd4c62f' size-in-bits='64' id='6dd1e907'/>
    <pointer-type-def type-id='11002b4a' size-in-bits='64' id='f2f11298'/>
    <pointer-type-def type-id='5dfb9c1a' size-in-bits='64' id='df688a28'/>
    <pointer-type-def type-id='116cf47b' size-in-bits='64' id='c3235cbb'/>
    <pointer-type-def type-id='b1d07d3d' size-in-bits='64' id='525373ad'/>
    <pointer-type-def type-id='5d268c22' size-in-bits='64' id='5da92a90'/>
    <pointer-type-def type-id='5da92a90' size-in-bits='64' id='2b4e42ce'/>
    <pointer-type-def type-id='24bd8b02' size-in-bits='64' id='49e1b3e0'/>
    <pointer-type-def type-id='20c0fd2f' size-in-bits='64' id='52996e57'/>
    <pointer-type-def type-id='52996e57' size-in-bits='64' id='8488eec7'/>
    <pointer-type-def type-id='cf620e77' size-in-bits='64' id='7e308c0f'/>
    <pointer-type-def type-id='5bb7b9a8' size-in-bits='64' id='af036e5e'/>
    <pointer-type-def type-id='3ce43ed0' size-in-bits='64' id='88eee216'/>
    <pointer-type-def type-id='705b334d' size-in-bits='64' id='5b162f6d'/>
    <pointer-type-def type-id='b2d25d5d' size-in-bits='64' id='516684ad'/>
    <pointer-type-def type-id='516684ad' size-in-bits='64' id='ab62a085'/>
    <pointer-type-def type-id='a8e2ccca' size-in-bits='64' id='03784958'/>
    <pointer-type-def type-id='03784958' size-in-bits='64' id='e85b9e76'/>
    <pointer-type-def type-id='8a775bbd' size-in-bits='64' id='5b1e5d1d'/>
    <pointer-type-def type-id='75fe3976' size-in-bits='64' id='4b2500ec'/>
    <pointer-type-def type-id='956cf13b' size-in-bits='64' id='bebcaeeb'/>
    <pointer-type-def type-id='a7c509c7' size-in-bits='64' id='59e0b6bf'/>
    <pointer-type-def type-id='606bb66f' size-in-bits='64' id='e3115cd7'/>
    <pointer-type-def type-id='0640c8fb' size-in-bits='64' id='da23722b'/>
    <pointer-type-def type-id='a75906ff' size-in-bits='64' id='bf8f87b7'/>
    <pointer-type-def type-id='95dc7bbe' size-in-bits='64' id='d2a893a4'/>
    <pointer-type-def type-id='d5b1817c' size-in-bits='64' id='c6ef9e7a'/>
    <pointer-type-def type-id='c6ef9e7a' size-in-bits='64' id='7b3637f0'/>
    <pointer-type-def type-id='8e37234b' size-in-bits='64' id='a9165f5b'/>
    <pointer-type-def type-id='6bb56ea9' size-in-bits='64' id='ebd98de1'/>
    <pointer-type-def type-id='ae81851f' size-in-bits='64' id='a24a59d7'/>
    <pointer-type-def type-id='37a7a049' size-in-bits='64' id='92325d61'/>
    <pointer-type-def type-id='92325d61' size-in-bits='64' id='7048dd11'/>
    <pointer-type-def type-id='3bf3cf4c' size-in-bits='64' id='dcb2ebea'/>
    <pointer-type-def type-id='e168b163' size-in-bits='64' id='5a4ee6d3'/>
    <pointer-type-def type-id='9d0f22c7' size-in-bits='64' id='4690a43f'/>
    <pointer-type-def type-id='b577d5a6' size-in-bits='64' id='a7858a5c'/>
    <pointer-type-def type-id='7d6e698a' size-in-bits='64' id='080fc858'/>
    <pointer-type-def type-id='9adb36af' size-in-bits='64' id='3d4f3da7'/>
    <pointer-type-def type-id='59075026' size-in-bits='64' id='639ffadc'/>
    <pointer-type-def type-id='a9065a60' size-in-bits='64' id='8a867c76'/>
    <pointer-type-def type-id='bba0422b' size-in-bits='64' id='e966120b'/>
    <pointer-type-def type-id='e966120b' size-in-bits='64' id='8cae89f3'/>
    <pointer-type-def type-id='1a2a16aa' size-in-bits='64' id='b8b247e8'/>
    <pointer-type-def type-id='2c7f33c9' size-in-bits='64' id='de3909d1'/>
    <pointer-type-def type-id='8d5cd3af' size-in-bits='64' id='2cc69397'/>
    <pointer-type-def type-id='12f9b490' size-in-bits='64' id='31c9d246'/>
    <pointer-type-def type-id='0f8cc723' size-in-bits='64' id='897ef413'/>
    <pointer-type-def type-id='19949f0b' size-in-bits='64' id='9ffbd17b'/>
    <pointer-type-def type-id='7a655f6c' size-in-bits='64' id='9a33f27a'/>
    <pointer-type-def type-id='a331459b' size-in-bits='64' id='8c932e8b'/>
    <pointer-type-def type-id='8c932e8b' size-in-bits='64' id='ecb26773'/>
    <pointer-type-def type-id='c11f1f9a' size-in-bits='64' id='62ab3968'/>
    <pointer-type-def type-id='f766d5f9' size-in-bits='64' id='1b6b1751'/>
    <pointer-type-def type-id='a6ed4f0c' size-in-bits='64' id='3138fe8a'/>
    <pointer-type-def type-id='3ea7c4a8' size-in-bits='64' id='6482af9e'/>
    <pointer-type-def type-id='d5cb0c74' size-in-bits='64' id='e242c532'/>
    <pointer-type-def type-id='20aa8384' size-in-bits='64' id='3ae6b182'/>
    <pointer-type-def type-id='1511131a' size-in-bits='64' id='0a5de838'/>
    <pointer-type-def type-id='0a5de838' size-in-bits='64' id='63d45456'/>
    <pointer-type-def type-id='5ddd208d' size-in-bits='64' id='1a4a353d'/>
    <pointer-type-def type-id='07ab1fc6' size-in-bits='64' id='7f6f488c'/>
    <pointer-type-def type-id='87e10a07' size-in-bits='64' id='63dde2cf'/>
    <pointer-type-def type-id='57eed8bc' size-in-bits='64' id='d673973a'/>
    <pointer-type-def type-id='b2137e5e' size-in-bits='64' id='10b54734'/>
    <pointer-type-def type-id='10b54734' size-in-bits='64' id='6b5ef43a'/>
    <pointer-type-def type-id='cc0e7517' size-in-bits='64' id='5a5bce8f'/>
    <pointer-type-def type-id='5a5bce8f' size-in-bits='64' id='e3864dbf'/>
    <pointer-type-def type-id='c5bc63d6' size-in-bits='64' id='a6ce702c'/>
    <pointer-type-def type-id='81cbae4d' size-in-bits='64' id='97c72d4d'/>
    <pointer-type-def type-id='8106fdda' size-in-bits='64' id='52c7e088'/>
    <pointer-type-def type-id='12e2f975' size-in-bits='64' id='f3a40755'/>
    <pointer-type-def type-id='7c42bdb8' size-in-bits='64' id='b7fcef4e'/>
    <pointer-type-def type-id='db1dd0ab' size-in-bits='64' id='10ad706b'/>
    <pointer-type-def type-id='10ad706b' size-in-bits='64' id='8207b653'/>
    <pointer-type-def type-id='e767588a' size-in-bits='64' id='2064fb68'/>
    <pointer-type-def type-id='b55aac98' size-in-bits='64' id='f6b9b18e'/>
    <pointer-type-def type-id='f6b9b18e' size-in-bits='64' id='0a52a52c'/>
    <pointer-type-def type-id='bddfc770' size-in-bits='64' id='ee6a9a06'/>
    <pointer-type-def type-id='2c2ce9b9' size-in-bits='64' id='8f834141'/>
    <pointer-type-def type-id='8f834141' size-in-bits='64' id='569ffb71'/>
    <pointer-type-def type-id='837e8307' size-in-bits='64' id='14d0970f'/>
    <pointer-type-def type-id='d706d56b' size-in-bits='64' id='452f8c1b'/>
    <pointer-type-def type-id='452f8c1b' size-in-bits='64' id='1ad9b123'/>
    <pointer-type-def type-id='92dcfcea' size-in-bits='64' id='e2b8c9b8'/>
    <pointer-type-def type-id='3fd50709' size-in-bits='64' id='a8f0a0e1'/>
    <pointer-type-def type-id='e6bc4077' size-in-bits='64' id='761f2c0f'/>
    <pointer-type-def type-id='9efbfb11' size-in-bits='64' id='b9b212f5'/>
    <pointer-type-def type-id='fec2782a' size-in-bits='64' id='b98b07cc'/>
    <pointer-type-def type-id='bf6cd35f' size-in-bits='64' id='0b122973'/>
    <pointer-type-def type-id='e1afe468' size-in-bits='64' id='a85417ea'/>
    <pointer-type-def type-id='fe24b55c' size-in-bits='64' id='bc9f40d6'/>
    <pointer-type-def type-id='41ea0c04' size-in-bits='64' id='700573de'/>
    <pointer-type-def type-id='35719dca' size-in-bits='64' id='8ff157fc'/>
    <pointer-type-def type-id='04c68210' size-in-bits='64' id='2b5f1eb2'/>
    <pointer-type-def type-id='85fac25c' size-in-bits='64' id='dd9c1d36'/>
    <pointer-type-def type-id='f4e962f7' size-in-bits='64' id='b318701b'/>
    <pointer-type-def type-id='b2bf0fa6' size-in-bits='64' id='2cd02950'/>
    <pointer-type-def type-id='29791aec' size-in-bits='64' id='3235578e'/>
    <pointer-type-def type-id='8c9b94be' size-in-bits='64' id='4335ed60'/>
    <pointer-type-def type-id='e43fd04d' size-in-bits='64' id='f2d8f189'/>
    <pointer-type-def type-id='96ee24a5' size-in-bits='64' id='585e1de9'/>
    <pointer-type-def type-id='ca4f66ef' size-in-bits='64' id='40a3f6a3'/>
    <pointer-type-def type-id='85c083a5' size-in-bits='64' id='e8fed509'/>
    <pointer-type-def type-id='8f92235e' size-in-bits='64' id='90421557'/>
    <pointer-type-def type-id='9c313c2d' size-in-bits='64' id='5d6479ae'/>
    <pointer-type-def type-id='c5c76c9c' size-in-bits='64' id='b7f9d8e6'/>
    <pointer-type-def type-id='fda39aa9' size-in-bits='64' id='8102f025'/>
    <pointer-type-def type-id='c039af2e' size-in-bits='64' id='debb4ee8'/>
    <pointer-type-def type-id='d3554da0' size-in-bits='64' id='58c2ecf2'/>
    <pointer-type-def type-id='48b5725f' size-in-bits='64' id='eaa32e2f'/>
    <pointer-type-def type-id='eaa32e2f' size-in-bits='64' id='63e171df'/>
    <class-decl name='ibv_mr' is-struct='yes' visibility='default' is-declaration-only='yes' id='29622a92'/>
    <class-decl name='ibv_pd' is-struct='yes' visibility='default' is-declaration-only='yes' id='391f5dd5'/>
    <class-decl name='ibv_qp' is-struct='yes' visibility='default' is-declaration-only='yes' id='1f1cf650'/>
    <class-decl name='txk_cicada_journal' is-struct='yes' visibility='default' is-declaration-only='yes' id='1adfea24'/>
    <class-decl name='txk_cicada_store' is-struct='yes' visibility='default' is-declaration-only='yes' id='e4dfbe52'/>
    <class-decl name='txk_cicada_worker' is-struct='yes' visibility='default' is-declaration-only='yes' id='cdccf863'/>
    <class-decl name='txk_dstm_client' is-struct='yes' visibility='default' is-declaration-only='yes' id='e2ab045d'/>
    <class-decl name='txk_dstm_redis_session' is-struct='yes' visibility='default' is-declaration-only='yes' id='5d268c22'/>
    <class-decl name='txk_dstm_store' is-struct='yes' visibility='default' is-declaration-only='yes' id='20c0fd2f'/>
    <class-decl name='txk_raft_capture' is-struct='yes' visibility='default' is-declaration-only='yes' id='b2d25d5d'/>
    <class-decl name='txk_raft_client' is-struct='yes' visibility='default' is-declaration-only='yes' id='a8e2ccca'/>
    <class-decl name='txk_raft_files' is-struct='yes' visibility='default' is-declaration-only='yes' id='d5b1817c'/>
    <class-decl name='txk_raft_node' is-struct='yes' visibility='default' is-declaration-only='yes' id='37a7a049'/>
    <class-decl name='txk_raft_replica' is-struct='yes' visibility='default' is-declaration-only='yes' id='bba0422b'/>
    <class-decl name='txk_ramp_client' is-struct='yes' visibility='default' is-declaration-only='yes' id='a331459b'/>
    <class-decl name='txk_ramp_partition' is-struct='yes' visibility='default' is-declaration-only='yes' id='1511131a'/>
    <class-decl name='txk_rdma_cache' is-struct='yes' visibility='default' is-declaration-only='yes' id='b2137e5e'/>
    <class-decl name='txk_rdma_channel' is-struct='yes' visibility='default' is-declaration-only='yes' id='cc0e7517'/>
    <class-decl name='txk_rdma_shm_listener' is-struct='yes' visibility='default' is-declaration-only='yes' id='db1dd0ab'/>
    <class-decl name='txk_rdma_table' is-struct='yes' visibility='default' is-declaration-only='yes' id='b55aac98'/>
    <class-decl name='txk_rdma_verbs_device' is-struct='yes' visibility='default' is-declaration-only='yes' id='2c2ce9b9'/>
    <class-decl name='txk_segment_replica' is-struct='yes' visibility='default' is-declaration-only='yes' id='d706d56b'/>
    <type-decl name='void' id='48b5725f'/>
    <function-decl name='txk_version' mangled-name='txk_version' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_version'>
      <return type-id='80f4b756'/>
    </function-decl>
    <function-decl name='txk_strerror' mangled-name='txk_strerror' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_strerror'>
      <parameter type-id='3ff5601b'/>
      <return type-id='80f4b756'/>
    </function-decl>
    <function-decl name='txk_panic_hook' mangled-name='txk_panic_hook' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_panic_hook'>
      <parameter type-id='80f4b756'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f92235e'/>
      <return type-id='48b5725f'/>
    </function-decl>
    <function-decl name='txk_ramp_algorithm_name' mangled-name='txk_ramp_algorithm_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_algorithm_name'>
      <parameter type-id='8f92235e'/>
      <parameter type-id='7d3cd834'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_algorithm_parse' mangled-name='txk_ramp_algorithm_parse' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_algorithm_parse'>
      <parameter type-id='80f4b756'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_fingerprint' mangled-name='txk_ramp_fingerprint' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_fingerprint'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_of' mangled-name='txk_ramp_partition_of' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_of'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_is_message' mangled-name='txk_ramp_is_message' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_is_message'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_counters_metrics' mangled-name='txk_ramp_partition_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_counters_metrics'>
      <parameter type-id='dfe2c51d'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_counters_help' mangled-name='txk_ramp_partition_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_counters_metrics' mangled-name='txk_ramp_client_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_counters_metrics'>
      <parameter type-id='88bba892'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_counters_help' mangled-name='txk_ramp_client_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_layout' mangled-name='txk_ramp_client_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_layout'>
      <parameter type-id='b4f0cdd3'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_init' mangled-name='txk_ramp_client_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='b4f0cdd3'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='ecb26773'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_destroy' mangled-name='txk_ramp_client_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_destroy'>
      <parameter type-id='8c932e8b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_get_config' mangled-name='txk_ramp_client_get_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_get_config'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='62ab3968'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_get_counters' mangled-name='txk_ramp_client_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_get_counters'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='1b6b1751'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_get_limits' mangled-name='txk_ramp_client_get_limits' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_get_limits'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='3ae6b182'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_read' mangled-name='txk_ramp_client_read' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_read'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='879cd039'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_write' mangled-name='txk_ramp_client_write' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_write'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='31f7d4bc'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_txn_index' mangled-name='txk_ramp_client_txn_index' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_txn_index'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_values' mangled-name='txk_ramp_client_values' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_values'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='2092ba84'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_timestamps' mangled-name='txk_ramp_client_timestamps' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_timestamps'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='d673973a'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_release' mangled-name='txk_ramp_client_release' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_release'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_handle_message' mangled-name='txk_ramp_client_handle_message' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_handle_message'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9a33f27a'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_handle_fetched' mangled-name='txk_ramp_client_handle_fetched' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_handle_fetched'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_handle_disconnect' mangled-name='txk_ramp_client_handle_disconnect' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_handle_disconnect'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_handle_timeout' mangled-name='txk_ramp_client_handle_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_handle_timeout'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_poll_fetch' mangled-name='txk_ramp_client_poll_fetch' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_poll_fetch'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='e242c532'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_next_destination' mangled-name='txk_ramp_client_next_destination' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_next_destination'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_has_transmit' mangled-name='txk_ramp_client_has_transmit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_has_transmit'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_poll_transmit' mangled-name='txk_ramp_client_poll_transmit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_poll_transmit'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_poll_transmit_to' mangled-name='txk_ramp_client_poll_transmit_to' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_poll_transmit_to'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_poll_event' mangled-name='txk_ramp_client_poll_event' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_poll_event'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='6482af9e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_poll_timeout' mangled-name='txk_ramp_client_poll_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_poll_timeout'>
      <parameter type-id='8c932e8b'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_config_default' mangled-name='txk_ramp_client_config_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_config_default'>
      <parameter type-id='62ab3968'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_client_config_check' mangled-name='txk_ramp_client_config_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_client_config_check'>
      <parameter type-id='b4f0cdd3'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_ended_describe' mangled-name='txk_ramp_ended_describe' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_ended_describe'>
      <parameter type-id='a39562b9'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_layout' mangled-name='txk_ramp_partition_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_layout'>
      <parameter type-id='a2af4efc'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_init' mangled-name='txk_ramp_partition_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='a2af4efc'/>
      <parameter type-id='6ce120e5'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='63d45456'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_destroy' mangled-name='txk_ramp_partition_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_destroy'>
      <parameter type-id='0a5de838'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_get_config' mangled-name='txk_ramp_partition_get_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_get_config'>
      <parameter type-id='0a5de838'/>
      <parameter type-id='1a4a353d'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_get_counters' mangled-name='txk_ramp_partition_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_get_counters'>
      <parameter type-id='0a5de838'/>
      <parameter type-id='7f6f488c'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_handle_message' mangled-name='txk_ramp_partition_handle_message' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_handle_message'>
      <parameter type-id='0a5de838'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_handle_timeout' mangled-name='txk_ramp_partition_handle_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_handle_timeout'>
      <parameter type-id='0a5de838'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_next_destination' mangled-name='txk_ramp_partition_next_destination' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_next_destination'>
      <parameter type-id='0a5de838'/>
      <parameter type-id='3138fe8a'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_poll_transmit' mangled-name='txk_ramp_partition_poll_transmit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_poll_transmit'>
      <parameter type-id='0a5de838'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='3138fe8a'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_poll_timeout' mangled-name='txk_ramp_partition_poll_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_poll_timeout'>
      <parameter type-id='0a5de838'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_config_default' mangled-name='txk_ramp_partition_config_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_config_default'>
      <parameter type-id='1a4a353d'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_config_check' mangled-name='txk_ramp_partition_config_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_config_check'>
      <parameter type-id='a2af4efc'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_min_message_bytes' mangled-name='txk_ramp_min_message_bytes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_min_message_bytes'>
      <parameter type-id='a2af4efc'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_storage_needs' mangled-name='txk_ramp_partition_storage_needs' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_storage_needs'>
      <parameter type-id='a2af4efc'/>
      <parameter type-id='63dde2cf'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_recover' mangled-name='txk_ramp_partition_recover' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_recover'>
      <parameter type-id='0a5de838'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_check_stored' mangled-name='txk_ramp_partition_check_stored' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_check_stored'>
      <parameter type-id='a2af4efc'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_renew_boot' mangled-name='txk_ramp_renew_boot' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_renew_boot'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_poll_persist' mangled-name='txk_ramp_partition_poll_persist' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_poll_persist'>
      <parameter type-id='0a5de838'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_partition_handle_persisted' mangled-name='txk_ramp_partition_handle_persisted' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_partition_handle_persisted'>
      <parameter type-id='0a5de838'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_ramp_batch_changes' mangled-name='txk_ramp_batch_changes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_ramp_batch_changes'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='4bb7c5e7'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_cache_layout' mangled-name='txk_rdma_cache_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_cache_layout'>
      <parameter type-id='8f92235e'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_cache_init' mangled-name='txk_rdma_cache_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_cache_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='6b5ef43a'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_cache_destroy' mangled-name='txk_rdma_cache_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_cache_destroy'>
      <parameter type-id='10b54734'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_cache_get' mangled-name='txk_rdma_cache_get' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_cache_get'>
      <parameter type-id='10b54734'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='761f2c0f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_cache_insert' mangled-name='txk_rdma_cache_insert' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_cache_insert'>
      <parameter type-id='10b54734'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='7c6caaec'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_cache_clear' mangled-name='txk_rdma_cache_clear' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_cache_clear'>
      <parameter type-id='10b54734'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_layout' mangled-name='txk_rdma_channel_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_layout'>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_init' mangled-name='txk_rdma_channel_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='0b645a45'/>
      <parameter type-id='c2e338d8'/>
      <parameter type-id='e3864dbf'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_destroy' mangled-name='txk_rdma_channel_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_destroy'>
      <parameter type-id='5a5bce8f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_get_config' mangled-name='txk_rdma_channel_get_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_get_config'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='a6ce702c'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_get_counters' mangled-name='txk_rdma_channel_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_get_counters'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='97c72d4d'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_can_send' mangled-name='txk_rdma_channel_can_send' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_can_send'>
      <parameter type-id='5a5bce8f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_send' mangled-name='txk_rdma_channel_send' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_send'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='2092ba84'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_reserve' mangled-name='txk_rdma_channel_reserve' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_reserve'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='63e171df'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_commit' mangled-name='txk_rdma_channel_commit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_commit'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_flush' mangled-name='txk_rdma_channel_flush' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_flush'>
      <parameter type-id='5a5bce8f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_has_input' mangled-name='txk_rdma_channel_has_input' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_has_input'>
      <parameter type-id='5a5bce8f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_receive' mangled-name='txk_rdma_channel_receive' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_receive'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_read' mangled-name='txk_rdma_channel_read' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_read'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='7c6caaec'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_has_read' mangled-name='txk_rdma_channel_has_read' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_has_read'>
      <parameter type-id='5a5bce8f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_poll_read' mangled-name='txk_rdma_channel_poll_read' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_poll_read'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='b7fcef4e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_arm' mangled-name='txk_rdma_channel_arm' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_arm'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_disarm' mangled-name='txk_rdma_channel_disarm' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_disarm'>
      <parameter type-id='5a5bce8f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_handle_signal' mangled-name='txk_rdma_channel_handle_signal' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_handle_signal'>
      <parameter type-id='5a5bce8f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_config_default' mangled-name='txk_rdma_channel_config_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_config_default'>
      <parameter type-id='a6ce702c'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_config_check' mangled-name='txk_rdma_channel_config_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_config_check'>
      <parameter type-id='0b645a45'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_config_sizes' mangled-name='txk_rdma_channel_config_sizes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_config_sizes'>
      <parameter type-id='0b645a45'/>
      <parameter type-id='2064fb68'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_counters_metrics' mangled-name='txk_rdma_channel_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_counters_metrics'>
      <parameter type-id='e33907e4'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_counters_help' mangled-name='txk_rdma_channel_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_table_counters_metrics' mangled-name='txk_rdma_table_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_table_counters_metrics'>
      <parameter type-id='cf81ba17'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_table_counters_help' mangled-name='txk_rdma_table_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_table_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_fabric_default' mangled-name='txk_rdma_fabric_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_fabric_default'>
      <parameter type-id='f3a40755'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_shm_listener_layout' mangled-name='txk_rdma_shm_listener_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_shm_listener_layout'>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_shm_listener_init' mangled-name='txk_rdma_shm_listener_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_shm_listener_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='80f4b756'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8207b653'/>
      <parameter type-id='0a52a52c'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_shm_listener_destroy' mangled-name='txk_rdma_shm_listener_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_shm_listener_destroy'>
      <parameter type-id='10ad706b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_shm_listener_fd' mangled-name='txk_rdma_shm_listener_fd' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_shm_listener_fd'>
      <parameter type-id='10ad706b'/>
      <parameter type-id='7292109c'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_shm_accept' mangled-name='txk_rdma_shm_accept' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_shm_accept'>
      <parameter type-id='10ad706b'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='e3864dbf'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_shm_connect' mangled-name='txk_rdma_shm_connect' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_shm_connect'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='80f4b756'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='e3864dbf'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_open' mangled-name='txk_rdma_channel_open' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_open'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_channel_fd' mangled-name='txk_rdma_channel_fd' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_channel_fd'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='7292109c'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_table_layout' mangled-name='txk_rdma_table_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_table_layout'>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_table_init' mangled-name='txk_rdma_table_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_table_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='0a52a52c'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_table_destroy' mangled-name='txk_rdma_table_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_table_destroy'>
      <parameter type-id='f6b9b18e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_table_get_counters' mangled-name='txk_rdma_table_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_table_get_counters'>
      <parameter type-id='f6b9b18e'/>
      <parameter type-id='ee6a9a06'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_table_publish' mangled-name='txk_rdma_table_publish' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_table_publish'>
      <parameter type-id='f6b9b18e'/>
      <parameter type-id='7c6caaec'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='879cd039'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='761f2c0f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_table_is_live' mangled-name='txk_rdma_table_is_live' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_table_is_live'>
      <parameter type-id='f6b9b18e'/>
      <parameter type-id='7c6caaec'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_table_retire' mangled-name='txk_rdma_table_retire' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_table_retire'>
      <parameter type-id='f6b9b18e'/>
      <parameter type-id='7c6caaec'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_table_mirror' mangled-name='txk_rdma_table_mirror' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_table_mirror'>
      <parameter type-id='f6b9b18e'/>
      <parameter type-id='af036e5e'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_verbs_device_layout' mangled-name='txk_rdma_verbs_device_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_verbs_device_layout'>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_verbs_device_init' mangled-name='txk_rdma_verbs_device_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_verbs_device_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='80f4b756'/>
      <parameter type-id='18028d25'/>
      <parameter type-id='569ffb71'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_verbs_device_destroy' mangled-name='txk_rdma_verbs_device_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_verbs_device_destroy'>
      <parameter type-id='8f834141'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_verbs_table_init' mangled-name='txk_rdma_verbs_table_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_verbs_table_init'>
      <parameter type-id='8f834141'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='bf381eb0'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='0a52a52c'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_verbs_sizes' mangled-name='txk_rdma_verbs_sizes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_verbs_sizes'>
      <parameter type-id='0b645a45'/>
      <parameter type-id='2064fb68'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_verbs_channel_init' mangled-name='txk_rdma_verbs_channel_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_verbs_channel_init'>
      <parameter type-id='8f834141'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='0b645a45'/>
      <parameter type-id='f6b9b18e'/>
      <parameter type-id='c5cbc704'/>
      <parameter type-id='e3864dbf'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_verbs_offer' mangled-name='txk_rdma_verbs_offer' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_verbs_offer'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_verbs_offer_config' mangled-name='txk_rdma_verbs_offer_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_verbs_offer_config'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='a6ce702c'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_rdma_verbs_connect' mangled-name='txk_rdma_verbs_connect' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_rdma_verbs_connect'>
      <parameter type-id='5a5bce8f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_counters_metrics' mangled-name='txk_raft_node_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_counters_metrics'>
      <parameter type-id='26f28ca8'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_counters_help' mangled-name='txk_raft_node_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_counters_metrics' mangled-name='txk_raft_replica_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_counters_metrics'>
      <parameter type-id='194818dc'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_counters_help' mangled-name='txk_raft_replica_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_counters_metrics' mangled-name='txk_raft_client_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_counters_metrics'>
      <parameter type-id='007a16a3'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_counters_help' mangled-name='txk_raft_client_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_leading_term' mangled-name='txk_raft_replica_leading_term' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_leading_term'>
      <parameter type-id='e966120b'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_write' mangled-name='txk_raft_replica_write' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_write'>
      <parameter type-id='e966120b'/>
      <parameter type-id='31f7d4bc'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='a7858a5c'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_read' mangled-name='txk_raft_replica_read' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_read'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_is_read_ready' mangled-name='txk_raft_replica_is_read_ready' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_is_read_ready'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_next_pair' mangled-name='txk_raft_replica_next_pair' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_next_pair'>
      <parameter type-id='e966120b'/>
      <parameter type-id='879cd039'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_config_default' mangled-name='txk_raft_node_config_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_config_default'>
      <parameter type-id='dcb2ebea'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_config_check' mangled-name='txk_raft_node_config_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_config_check'>
      <parameter type-id='793474f1'/>
      <parameter type-id='f2bb0ed2'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_max_message_bytes' mangled-name='txk_raft_node_max_message_bytes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_max_message_bytes'>
      <parameter type-id='793474f1'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_layout' mangled-name='txk_raft_node_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_layout'>
      <parameter type-id='793474f1'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_init' mangled-name='txk_raft_node_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='793474f1'/>
      <parameter type-id='f2bb0ed2'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='7048dd11'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_destroy' mangled-name='txk_raft_node_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_destroy'>
      <parameter type-id='92325d61'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_handle_message' mangled-name='txk_raft_node_handle_message' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_handle_message'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='639ffadc'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_receive' mangled-name='txk_raft_node_receive' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_receive'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='3d4f3da7'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_handle_timeout' mangled-name='txk_raft_node_handle_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_handle_timeout'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_poll_event' mangled-name='txk_raft_node_poll_event' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_poll_event'>
      <parameter type-id='92325d61'/>
      <parameter type-id='da23722b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_next_destination' mangled-name='txk_raft_node_next_destination' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_next_destination'>
      <parameter type-id='92325d61'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_poll_transmit' mangled-name='txk_raft_node_poll_transmit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_poll_transmit'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_poll_timeout' mangled-name='txk_raft_node_poll_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_poll_timeout'>
      <parameter type-id='92325d61'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_propose' mangled-name='txk_raft_node_propose' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_propose'>
      <parameter type-id='92325d61'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='a7858a5c'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_propose_parts' mangled-name='txk_raft_node_propose_parts' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_propose_parts'>
      <parameter type-id='92325d61'/>
      <parameter type-id='879cd039'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='a7858a5c'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_read' mangled-name='txk_raft_node_read' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_read'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_change_membership' mangled-name='txk_raft_node_change_membership' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_change_membership'>
      <parameter type-id='92325d61'/>
      <parameter type-id='f2bb0ed2'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='a7858a5c'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_transfer_leadership' mangled-name='txk_raft_node_transfer_leadership' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_transfer_leadership'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_config_default' mangled-name='txk_raft_replica_config_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_config_default'>
      <parameter type-id='b8b247e8'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_config_check' mangled-name='txk_raft_replica_config_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_config_check'>
      <parameter type-id='1291a78d'/>
      <parameter type-id='793474f1'/>
      <parameter type-id='f2bb0ed2'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_max_message_bytes' mangled-name='txk_raft_replica_max_message_bytes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_max_message_bytes'>
      <parameter type-id='1291a78d'/>
      <parameter type-id='793474f1'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_layout' mangled-name='txk_raft_replica_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_layout'>
      <parameter type-id='1291a78d'/>
      <parameter type-id='793474f1'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_init' mangled-name='txk_raft_replica_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='1291a78d'/>
      <parameter type-id='793474f1'/>
      <parameter type-id='f2bb0ed2'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8cae89f3'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_destroy' mangled-name='txk_raft_replica_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_destroy'>
      <parameter type-id='e966120b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_handle_message' mangled-name='txk_raft_replica_handle_message' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_handle_message'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='639ffadc'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_receive' mangled-name='txk_raft_replica_receive' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_receive'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='3d4f3da7'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_handle_timeout' mangled-name='txk_raft_replica_handle_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_handle_timeout'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_next_destination' mangled-name='txk_raft_replica_next_destination' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_next_destination'>
      <parameter type-id='e966120b'/>
      <parameter type-id='bebcaeeb'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_poll_transmit' mangled-name='txk_raft_replica_poll_transmit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_poll_transmit'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='bebcaeeb'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_poll_timeout' mangled-name='txk_raft_replica_poll_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_poll_timeout'>
      <parameter type-id='e966120b'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_standing_describe' mangled-name='txk_raft_standing_describe' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_standing_describe'>
      <parameter type-id='8f92235e'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_failure_describe' mangled-name='txk_raft_failure_describe' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_failure_describe'>
      <parameter type-id='8f92235e'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_get_config' mangled-name='txk_raft_node_get_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_get_config'>
      <parameter type-id='92325d61'/>
      <parameter type-id='dcb2ebea'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_get_node_config' mangled-name='txk_raft_replica_get_node_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_get_node_config'>
      <parameter type-id='e966120b'/>
      <parameter type-id='dcb2ebea'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_get_config' mangled-name='txk_raft_replica_get_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_get_config'>
      <parameter type-id='e966120b'/>
      <parameter type-id='b8b247e8'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_get_counters' mangled-name='txk_raft_node_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_get_counters'>
      <parameter type-id='92325d61'/>
      <parameter type-id='5a4ee6d3'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_get_node_counters' mangled-name='txk_raft_replica_get_node_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_get_node_counters'>
      <parameter type-id='e966120b'/>
      <parameter type-id='5a4ee6d3'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_get_counters' mangled-name='txk_raft_replica_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_get_counters'>
      <parameter type-id='e966120b'/>
      <parameter type-id='de3909d1'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_get_status' mangled-name='txk_raft_node_get_status' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_get_status'>
      <parameter type-id='92325d61'/>
      <parameter type-id='897ef413'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_get_status' mangled-name='txk_raft_replica_get_status' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_get_status'>
      <parameter type-id='e966120b'/>
      <parameter type-id='897ef413'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_get_failure' mangled-name='txk_raft_node_get_failure' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_get_failure'>
      <parameter type-id='92325d61'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_get_failure' mangled-name='txk_raft_replica_get_failure' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_get_failure'>
      <parameter type-id='e966120b'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_get_members' mangled-name='txk_raft_node_get_members' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_get_members'>
      <parameter type-id='92325d61'/>
      <parameter type-id='a24a59d7'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_get_members' mangled-name='txk_raft_replica_get_members' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_get_members'>
      <parameter type-id='e966120b'/>
      <parameter type-id='a24a59d7'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_get_entry' mangled-name='txk_raft_node_get_entry' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_get_entry'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='e3115cd7'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_get_entry' mangled-name='txk_raft_replica_get_entry' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_get_entry'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='e3115cd7'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_get_matched' mangled-name='txk_raft_node_get_matched' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_get_matched'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_get_matched' mangled-name='txk_raft_replica_get_matched' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_get_matched'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_is_settled' mangled-name='txk_raft_node_is_settled' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_is_settled'>
      <parameter type-id='92325d61'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_is_settled' mangled-name='txk_raft_replica_is_settled' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_is_settled'>
      <parameter type-id='e966120b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_get_progress' mangled-name='txk_raft_node_get_progress' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_get_progress'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='080fc858'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_get_progress' mangled-name='txk_raft_replica_get_progress' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_get_progress'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='080fc858'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_has_seat' mangled-name='txk_raft_node_has_seat' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_has_seat'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_has_seat' mangled-name='txk_raft_replica_has_seat' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_has_seat'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_successor' mangled-name='txk_raft_node_successor' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_successor'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_successor' mangled-name='txk_raft_replica_successor' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_successor'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_poll_persist' mangled-name='txk_raft_node_poll_persist' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_poll_persist'>
      <parameter type-id='92325d61'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='4690a43f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_poll_persist' mangled-name='txk_raft_replica_poll_persist' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_poll_persist'>
      <parameter type-id='e966120b'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='4690a43f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_handle_persisted' mangled-name='txk_raft_node_handle_persisted' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_handle_persisted'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_handle_persisted' mangled-name='txk_raft_replica_handle_persisted' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_handle_persisted'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_stop' mangled-name='txk_raft_node_stop' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_stop'>
      <parameter type-id='92325d61'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_stop' mangled-name='txk_raft_replica_stop' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_stop'>
      <parameter type-id='e966120b'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_recover' mangled-name='txk_raft_node_recover' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_recover'>
      <parameter type-id='92325d61'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_recover' mangled-name='txk_raft_replica_recover' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_recover'>
      <parameter type-id='e966120b'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_reincarnate' mangled-name='txk_raft_node_reincarnate' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_reincarnate'>
      <parameter type-id='92325d61'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_reincarnate' mangled-name='txk_raft_replica_reincarnate' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_reincarnate'>
      <parameter type-id='e966120b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_commit_stored' mangled-name='txk_raft_node_commit_stored' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_commit_stored'>
      <parameter type-id='92325d61'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_commit_stored' mangled-name='txk_raft_replica_commit_stored' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_commit_stored'>
      <parameter type-id='e966120b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_encode_snapshot' mangled-name='txk_raft_node_encode_snapshot' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_encode_snapshot'>
      <parameter type-id='92325d61'/>
      <parameter type-id='879cd039'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='a7858a5c'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_encode_snapshot' mangled-name='txk_raft_replica_encode_snapshot' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_encode_snapshot'>
      <parameter type-id='e966120b'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='a7858a5c'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_restore' mangled-name='txk_raft_node_restore' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_restore'>
      <parameter type-id='92325d61'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='2092ba84'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_restore' mangled-name='txk_raft_replica_restore' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_restore'>
      <parameter type-id='e966120b'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_record_decode' mangled-name='txk_raft_record_decode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_record_decode'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8a867c76'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_record_entries' mangled-name='txk_raft_record_entries' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_record_entries'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='e3115cd7'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_snapshot_decode' mangled-name='txk_raft_snapshot_decode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_snapshot_decode'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='a7858a5c'/>
      <parameter type-id='2092ba84'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_snapshot_pairs' mangled-name='txk_raft_snapshot_pairs' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_snapshot_pairs'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='4bb7c5e7'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_snapshot_encode_restored' mangled-name='txk_raft_snapshot_encode_restored' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_snapshot_encode_restored'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='879cd039'/>
      <parameter type-id='f2bb0ed2'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_set_congested' mangled-name='txk_raft_node_set_congested' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_set_congested'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_set_congested' mangled-name='txk_raft_replica_set_congested' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_set_congested'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_poll_fetch' mangled-name='txk_raft_node_poll_fetch' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_poll_fetch'>
      <parameter type-id='92325d61'/>
      <parameter type-id='bf8f87b7'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_poll_fetch' mangled-name='txk_raft_replica_poll_fetch' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_poll_fetch'>
      <parameter type-id='e966120b'/>
      <parameter type-id='bf8f87b7'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_transmit_record' mangled-name='txk_raft_node_transmit_record' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_transmit_record'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_transmit_record' mangled-name='txk_raft_replica_transmit_record' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_transmit_record'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_transmit_chunk' mangled-name='txk_raft_node_transmit_chunk' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_transmit_chunk'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='a5405407'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_transmit_chunk' mangled-name='txk_raft_replica_transmit_chunk' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_transmit_chunk'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='a5405407'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_config_default' mangled-name='txk_raft_files_config_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_config_default'>
      <parameter type-id='a9165f5b'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_config_check' mangled-name='txk_raft_files_config_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_config_check'>
      <parameter type-id='abb76fb6'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_layout' mangled-name='txk_raft_files_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_layout'>
      <parameter type-id='abb76fb6'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_open' mangled-name='txk_raft_files_open' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_open'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='abb76fb6'/>
      <parameter type-id='f2bb0ed2'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='97b7841f'/>
      <parameter type-id='7b3637f0'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_open_read_only' mangled-name='txk_raft_files_open_read_only' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_open_read_only'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='abb76fb6'/>
      <parameter type-id='97b7841f'/>
      <parameter type-id='7b3637f0'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_create_restored' mangled-name='txk_raft_files_create_restored' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_create_restored'>
      <parameter type-id='abb76fb6'/>
      <parameter type-id='f2bb0ed2'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='97b7841f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_destroy' mangled-name='txk_raft_files_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_destroy'>
      <parameter type-id='c6ef9e7a'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_get_id' mangled-name='txk_raft_files_get_id' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_get_id'>
      <parameter type-id='c6ef9e7a'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_get_founders' mangled-name='txk_raft_files_get_founders' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_get_founders'>
      <parameter type-id='c6ef9e7a'/>
      <parameter type-id='a24a59d7'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_replay_node' mangled-name='txk_raft_files_replay_node' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_replay_node'>
      <parameter type-id='c6ef9e7a'/>
      <parameter type-id='92325d61'/>
      <parameter type-id='6ca13f04'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='5d6479ae'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_replay_replica' mangled-name='txk_raft_files_replay_replica' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_replay_replica'>
      <parameter type-id='c6ef9e7a'/>
      <parameter type-id='e966120b'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='5d6479ae'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_has_backlog' mangled-name='txk_raft_files_has_backlog' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_has_backlog'>
      <parameter type-id='c6ef9e7a'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_append_node' mangled-name='txk_raft_files_append_node' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_append_node'>
      <parameter type-id='c6ef9e7a'/>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_append_replica' mangled-name='txk_raft_files_append_replica' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_append_replica'>
      <parameter type-id='c6ef9e7a'/>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_is_snapshot_due' mangled-name='txk_raft_files_is_snapshot_due' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_is_snapshot_due'>
      <parameter type-id='c6ef9e7a'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_save' mangled-name='txk_raft_files_save' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_save'>
      <parameter type-id='c6ef9e7a'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_receive' mangled-name='txk_raft_files_receive' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_receive'>
      <parameter type-id='c6ef9e7a'/>
      <parameter type-id='a5405407'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_files_fetch' mangled-name='txk_raft_files_fetch' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_files_fetch'>
      <parameter type-id='c6ef9e7a'/>
      <parameter type-id='0a314db4'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='d2a893a4'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_config_default' mangled-name='txk_raft_client_config_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_config_default'>
      <parameter type-id='5b1e5d1d'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_config_check' mangled-name='txk_raft_client_config_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_config_check'>
      <parameter type-id='3d1d023a'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_reason_describe' mangled-name='txk_raft_reason_describe' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_reason_describe'>
      <parameter type-id='8f92235e'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_layout' mangled-name='txk_raft_client_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_layout'>
      <parameter type-id='3d1d023a'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_init' mangled-name='txk_raft_client_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='3d1d023a'/>
      <parameter type-id='879cd039'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='e85b9e76'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_destroy' mangled-name='txk_raft_client_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_destroy'>
      <parameter type-id='03784958'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_get_config' mangled-name='txk_raft_client_get_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_get_config'>
      <parameter type-id='03784958'/>
      <parameter type-id='5b1e5d1d'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_get_counters' mangled-name='txk_raft_client_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_get_counters'>
      <parameter type-id='03784958'/>
      <parameter type-id='4b2500ec'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_get_limits' mangled-name='txk_raft_client_get_limits' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_get_limits'>
      <parameter type-id='03784958'/>
      <parameter type-id='ebd98de1'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_get_address' mangled-name='txk_raft_client_get_address' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_get_address'>
      <parameter type-id='03784958'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='2092ba84'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_submit' mangled-name='txk_raft_client_submit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_submit'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='ad2c4f47'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_submit_bulk' mangled-name='txk_raft_client_submit_bulk' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_submit_bulk'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='05427a8c'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_submit_listing' mangled-name='txk_raft_client_submit_listing' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_submit_listing'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='879cd039'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_txn_index' mangled-name='txk_raft_client_txn_index' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_txn_index'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_results' mangled-name='txk_raft_client_results' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_results'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='31c9d246'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_values' mangled-name='txk_raft_client_values' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_values'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='2092ba84'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_page' mangled-name='txk_raft_client_page' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_page'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='90421557'/>
      <parameter type-id='2092ba84'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_release' mangled-name='txk_raft_client_release' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_release'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_handle_message' mangled-name='txk_raft_client_handle_message' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_handle_message'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_redirect' mangled-name='txk_raft_client_redirect' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_redirect'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_handle_disconnect' mangled-name='txk_raft_client_handle_disconnect' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_handle_disconnect'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_handle_timeout' mangled-name='txk_raft_client_handle_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_handle_timeout'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_next_destination' mangled-name='txk_raft_client_next_destination' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_next_destination'>
      <parameter type-id='03784958'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_poll_transmit' mangled-name='txk_raft_client_poll_transmit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_poll_transmit'>
      <parameter type-id='03784958'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_poll_event' mangled-name='txk_raft_client_poll_event' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_poll_event'>
      <parameter type-id='03784958'/>
      <parameter type-id='59e0b6bf'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_client_poll_timeout' mangled-name='txk_raft_client_poll_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_client_poll_timeout'>
      <parameter type-id='03784958'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_ended_describe' mangled-name='txk_raft_ended_describe' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_ended_describe'>
      <parameter type-id='857c5d7c'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_verdict_describe' mangled-name='txk_raft_verdict_describe' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_verdict_describe'>
      <parameter type-id='8f92235e'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_node_pursue' mangled-name='txk_raft_node_pursue' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_node_pursue'>
      <parameter type-id='92325d61'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='5a97f5bb'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_replica_pursue' mangled-name='txk_raft_replica_pursue' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_replica_pursue'>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='5a97f5bb'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_command_encode' mangled-name='txk_raft_command_encode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_command_encode'>
      <parameter type-id='5a97f5bb'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_report_decode' mangled-name='txk_raft_report_decode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_report_decode'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='2cc69397'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_report_status' mangled-name='txk_raft_report_status' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_report_status'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='897ef413'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_report_members' mangled-name='txk_raft_report_members' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_report_members'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='a24a59d7'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_report_unseated' mangled-name='txk_raft_report_unseated' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_report_unseated'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5d6479ae'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_refusal_describe' mangled-name='txk_raft_refusal_describe' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_refusal_describe'>
      <parameter type-id='8f92235e'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_backup_is_request' mangled-name='txk_raft_backup_is_request' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_backup_is_request'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_backup_request_encode' mangled-name='txk_raft_backup_request_encode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_backup_request_encode'>
      <parameter type-id='80dfcac4'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_backup_request_decode' mangled-name='txk_raft_backup_request_decode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_backup_request_decode'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5b162f6d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_backup_reply_encode' mangled-name='txk_raft_backup_reply_encode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_backup_reply_encode'>
      <parameter type-id='4759f0a3'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_backup_reply_decode' mangled-name='txk_raft_backup_reply_decode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_backup_reply_decode'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='88eee216'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_capture_layout' mangled-name='txk_raft_capture_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_capture_layout'>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_capture_init' mangled-name='txk_raft_capture_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_capture_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='ab62a085'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_capture_destroy' mangled-name='txk_raft_capture_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_capture_destroy'>
      <parameter type-id='516684ad'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_capture_release' mangled-name='txk_raft_capture_release' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_capture_release'>
      <parameter type-id='516684ad'/>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_capture_chunk' mangled-name='txk_raft_capture_chunk' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_capture_chunk'>
      <parameter type-id='516684ad'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='88eee216'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_capture_poll' mangled-name='txk_raft_capture_poll' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_capture_poll'>
      <parameter type-id='516684ad'/>
      <parameter type-id='e966120b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9ffbd17b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_capture_poll_timeout' mangled-name='txk_raft_capture_poll_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_capture_poll_timeout'>
      <parameter type-id='516684ad'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_raft_capture_is_holding' mangled-name='txk_raft_capture_is_holding' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_raft_capture_is_holding'>
      <parameter type-id='516684ad'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_counters_metrics' mangled-name='txk_cicada_store_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_counters_metrics'>
      <parameter type-id='905cc729'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_counters_help' mangled-name='txk_cicada_store_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_counters_metrics' mangled-name='txk_cicada_worker_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_counters_metrics'>
      <parameter type-id='7c91884a'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_counters_help' mangled-name='txk_cicada_worker_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_config_default' mangled-name='txk_cicada_store_config_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_config_default'>
      <parameter type-id='8bc27755'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_config_check' mangled-name='txk_cicada_store_config_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_config_check'>
      <parameter type-id='8aaa2e10'/>
      <parameter type-id='920abc4c'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_is_transient' mangled-name='txk_cicada_is_transient' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_is_transient'>
      <parameter type-id='3ff5601b'/>
      <return type-id='8f92235e'/>
    </function-decl>
    <function-decl name='txk_cicada_store_layout' mangled-name='txk_cicada_store_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_layout'>
      <parameter type-id='8aaa2e10'/>
      <parameter type-id='920abc4c'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_init' mangled-name='txk_cicada_store_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8aaa2e10'/>
      <parameter type-id='920abc4c'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='c11d721e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_destroy' mangled-name='txk_cicada_store_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_destroy'>
      <parameter type-id='7f6c1000'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_get_config' mangled-name='txk_cicada_store_get_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_get_config'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='8bc27755'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_latest' mangled-name='txk_cicada_store_latest' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_latest'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_durable' mangled-name='txk_cicada_store_durable' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_durable'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_is_durable' mangled-name='txk_cicada_store_is_durable' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_is_durable'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_stop' mangled-name='txk_cicada_store_stop' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_stop'>
      <parameter type-id='7f6c1000'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_is_stopped' mangled-name='txk_cicada_store_is_stopped' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_is_stopped'>
      <parameter type-id='7f6c1000'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_get_counters' mangled-name='txk_cicada_store_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_get_counters'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='24cdd674'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_log_count' mangled-name='txk_cicada_store_log_count' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_log_count'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_store_max_block_bytes' mangled-name='txk_cicada_store_max_block_bytes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_store_max_block_bytes'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_layout' mangled-name='txk_cicada_worker_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_layout'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_layout_for' mangled-name='txk_cicada_worker_layout_for' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_layout_for'>
      <parameter type-id='8aaa2e10'/>
      <parameter type-id='920abc4c'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_init' mangled-name='txk_cicada_worker_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='983436cb'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_destroy' mangled-name='txk_cicada_worker_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_destroy'>
      <parameter type-id='70df18c3'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_number' mangled-name='txk_cicada_worker_number' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_number'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_get_counters' mangled-name='txk_cicada_worker_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_get_counters'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='3bb76c89'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_last_error' mangled-name='txk_cicada_worker_last_error' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_last_error'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_backoff_ns' mangled-name='txk_cicada_worker_backoff_ns' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_backoff_ns'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_collect' mangled-name='txk_cicada_worker_collect' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_collect'>
      <parameter type-id='70df18c3'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_begin' mangled-name='txk_cicada_worker_begin' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_begin'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_begin_snapshot' mangled-name='txk_cicada_worker_begin_snapshot' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_begin_snapshot'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_timestamp' mangled-name='txk_cicada_worker_timestamp' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_timestamp'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_discard_writes' mangled-name='txk_cicada_worker_discard_writes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_discard_writes'>
      <parameter type-id='70df18c3'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_prepare' mangled-name='txk_cicada_worker_prepare' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_prepare'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_commit' mangled-name='txk_cicada_worker_commit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_commit'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_abort' mangled-name='txk_cicada_worker_abort' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_abort'>
      <parameter type-id='70df18c3'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_prefetch' mangled-name='txk_cicada_worker_prefetch' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_prefetch'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_prefetch_keys' mangled-name='txk_cicada_worker_prefetch_keys' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_prefetch_keys'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='879cd039'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_read' mangled-name='txk_cicada_worker_read' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_read'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='2092ba84'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_write' mangled-name='txk_cicada_worker_write' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_write'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_insert' mangled-name='txk_cicada_worker_insert' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_insert'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_remove' mangled-name='txk_cicada_worker_remove' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_remove'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_find' mangled-name='txk_cicada_worker_find' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_find'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='bea70f2f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_get' mangled-name='txk_cicada_worker_get' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_get'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='2092ba84'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_put' mangled-name='txk_cicada_worker_put' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_put'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_delete' mangled-name='txk_cicada_worker_delete' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_delete'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_scan' mangled-name='txk_cicada_worker_scan' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_scan'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='fcfbe797'/>
      <parameter type-id='1041b501'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_scan_back' mangled-name='txk_cicada_worker_scan_back' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_scan_back'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='fcfbe797'/>
      <parameter type-id='1041b501'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_worker_for_each' mangled-name='txk_cicada_worker_for_each' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_worker_for_each'>
      <parameter type-id='70df18c3'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='1041b501'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_log_waiting_bytes' mangled-name='txk_cicada_log_waiting_bytes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_log_waiting_bytes'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_log_is_between_files' mangled-name='txk_cicada_log_is_between_files' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_log_is_between_files'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_log_has_work' mangled-name='txk_cicada_log_has_work' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_log_has_work'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_log_poll_persist' mangled-name='txk_cicada_log_poll_persist' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_log_poll_persist'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='c3590ba7'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_log_handle_persisted' mangled-name='txk_cicada_log_handle_persisted' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_log_handle_persisted'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_log_flush' mangled-name='txk_cicada_log_flush' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_log_flush'>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='ec248d4f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_journal_layout' mangled-name='txk_cicada_journal_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_journal_layout'>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_journal_open' mangled-name='txk_cicada_journal_open' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_journal_open'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7f6c1000'/>
      <parameter type-id='ec248d4f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='9a9a8fa8'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_journal_destroy' mangled-name='txk_cicada_journal_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_journal_destroy'>
      <parameter type-id='fc1d9a92'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_journal_log_bytes' mangled-name='txk_cicada_journal_log_bytes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_journal_log_bytes'>
      <parameter type-id='fc1d9a92'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_journal_checkpoint_bytes' mangled-name='txk_cicada_journal_checkpoint_bytes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_journal_checkpoint_bytes'>
      <parameter type-id='fc1d9a92'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_journal_checkpoint' mangled-name='txk_cicada_journal_checkpoint' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_journal_checkpoint'>
      <parameter type-id='fc1d9a92'/>
      <parameter type-id='ec248d4f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='90421557'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_cicada_journal_close' mangled-name='txk_cicada_journal_close' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_cicada_journal_close'>
      <parameter type-id='fc1d9a92'/>
      <parameter type-id='ec248d4f'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_name_of_key' mangled-name='txk_dstm_name_of_key' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_name_of_key'>
      <parameter type-id='80f4b756'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='525373ad'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_name_join' mangled-name='txk_dstm_name_join' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_name_join'>
      <parameter type-id='80f4b756'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='525373ad'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_name_sweep_pass' mangled-name='txk_dstm_name_sweep_pass' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_name_sweep_pass'>
      <parameter type-id='80f4b756'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_server_id' mangled-name='txk_dstm_server_id' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_server_id'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_place' mangled-name='txk_dstm_place' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_place'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='713a56f5'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_config_default' mangled-name='txk_dstm_client_config_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_config_default'>
      <parameter type-id='d48f07d6'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_config_check' mangled-name='txk_dstm_client_config_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_config_check'>
      <parameter type-id='d8c06e19'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_config_limits' mangled-name='txk_dstm_client_config_limits' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_config_limits'>
      <parameter type-id='d8c06e19'/>
      <parameter type-id='df688a28'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_counters_metrics' mangled-name='txk_dstm_client_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_counters_metrics'>
      <parameter type-id='b552e820'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_counters_help' mangled-name='txk_dstm_client_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_layout' mangled-name='txk_dstm_client_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_layout'>
      <parameter type-id='d8c06e19'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_init' mangled-name='txk_dstm_client_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='d8c06e19'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='7975aa15'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_destroy' mangled-name='txk_dstm_client_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_destroy'>
      <parameter type-id='c9378e9d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_get_config' mangled-name='txk_dstm_client_get_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_get_config'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='d48f07d6'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_get_counters' mangled-name='txk_dstm_client_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_get_counters'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='77d9a727'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_is_idle' mangled-name='txk_dstm_client_is_idle' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_is_idle'>
      <parameter type-id='c9378e9d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_begin' mangled-name='txk_dstm_client_begin' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_begin'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_txn_index' mangled-name='txk_dstm_txn_index' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_txn_index'>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_declare' mangled-name='txk_dstm_client_declare' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_declare'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f92235e'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_open' mangled-name='txk_dstm_client_open' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_open'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_get' mangled-name='txk_dstm_client_get' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_get'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='2092ba84'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_set' mangled-name='txk_dstm_client_set' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_set'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_delete' mangled-name='txk_dstm_client_delete' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_delete'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_commit' mangled-name='txk_dstm_client_commit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_commit'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_abort' mangled-name='txk_dstm_client_abort' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_abort'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_sweep' mangled-name='txk_dstm_client_sweep' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_sweep'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_poll_command' mangled-name='txk_dstm_client_poll_command' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_poll_command'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='5d6479ae'/>
      <parameter type-id='6dd1e907'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_handle_reply' mangled-name='txk_dstm_client_handle_reply' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_handle_reply'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='c72036df'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_poll_event' mangled-name='txk_dstm_client_poll_event' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_poll_event'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='f2f11298'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_handle_timeout' mangled-name='txk_dstm_client_handle_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_handle_timeout'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_client_poll_timeout' mangled-name='txk_dstm_client_poll_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_client_poll_timeout'>
      <parameter type-id='c9378e9d'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_memcached_encode_settings' mangled-name='txk_dstm_memcached_encode_settings' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_memcached_encode_settings'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_memcached_decode_settings' mangled-name='txk_dstm_memcached_decode_settings' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_memcached_decode_settings'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_memcached_encode' mangled-name='txk_dstm_memcached_encode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_memcached_encode'>
      <parameter type-id='fdaed690'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_memcached_decode' mangled-name='txk_dstm_memcached_decode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_memcached_decode'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='49e1b3e0'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_memcached_encode_list' mangled-name='txk_dstm_memcached_encode_list' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_memcached_encode_list'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_memcached_decode_name' mangled-name='txk_dstm_memcached_decode_name' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_memcached_decode_name'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='c3235cbb'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_redis_encode_greeting' mangled-name='txk_dstm_redis_encode_greeting' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_redis_encode_greeting'>
      <parameter type-id='879cd039'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_redis_session_layout' mangled-name='txk_dstm_redis_session_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_redis_session_layout'>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_redis_session_init' mangled-name='txk_dstm_redis_session_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_redis_session_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='80f4b756'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='2b4e42ce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_redis_session_destroy' mangled-name='txk_dstm_redis_session_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_redis_session_destroy'>
      <parameter type-id='5da92a90'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_redis_session_encode' mangled-name='txk_dstm_redis_session_encode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_redis_session_encode'>
      <parameter type-id='5da92a90'/>
      <parameter type-id='fdaed690'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_redis_decode' mangled-name='txk_dstm_redis_decode' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_redis_decode'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='49e1b3e0'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_redis_encode_list' mangled-name='txk_dstm_redis_encode_list' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_redis_encode_list'>
      <parameter type-id='80f4b756'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_redis_decode_list' mangled-name='txk_dstm_redis_decode_list' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_redis_decode_list'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='2092ba84'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='5d6479ae'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_store_layout' mangled-name='txk_dstm_store_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_store_layout'>
      <parameter type-id='8f92235e'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_store_init' mangled-name='txk_dstm_store_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_store_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8488eec7'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_store_destroy' mangled-name='txk_dstm_store_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_store_destroy'>
      <parameter type-id='52996e57'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_store_execute' mangled-name='txk_dstm_store_execute' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_store_execute'>
      <parameter type-id='52996e57'/>
      <parameter type-id='fdaed690'/>
      <parameter type-id='49e1b3e0'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_dstm_store_names' mangled-name='txk_dstm_store_names' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_dstm_store_names'>
      <parameter type-id='52996e57'/>
      <parameter type-id='2092ba84'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_config_default' mangled-name='txk_segment_replica_config_default' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_config_default'>
      <parameter type-id='e2b8c9b8'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_config_check' mangled-name='txk_segment_replica_config_check' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_config_check'>
      <parameter type-id='5e31c9af'/>
      <parameter type-id='9740d313'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_counters_metrics' mangled-name='txk_segment_replica_counters_metrics' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_counters_metrics'>
      <parameter type-id='744d7136'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='7e308c0f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_counters_help' mangled-name='txk_segment_replica_counters_help' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_counters_help'>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='8f136c18'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_layout' mangled-name='txk_segment_replica_layout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_layout'>
      <parameter type-id='5e31c9af'/>
      <parameter type-id='9740d313'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_init' mangled-name='txk_segment_replica_init' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_init'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='5e31c9af'/>
      <parameter type-id='9740d313'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='1ad9b123'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_destroy' mangled-name='txk_segment_replica_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_destroy'>
      <parameter type-id='452f8c1b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_get_state' mangled-name='txk_segment_replica_get_state' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_get_state'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_get_epoch' mangled-name='txk_segment_replica_get_epoch' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_get_epoch'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_get_config' mangled-name='txk_segment_replica_get_config' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_get_config'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='e2b8c9b8'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_get_counters' mangled-name='txk_segment_replica_get_counters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_get_counters'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='a8f0a0e1'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_min_buffer_bytes' mangled-name='txk_segment_replica_min_buffer_bytes' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_min_buffer_bytes'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_execute' mangled-name='txk_segment_replica_execute' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_execute'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_coordinate' mangled-name='txk_segment_replica_coordinate' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_coordinate'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='8f92235e'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_poll_event' mangled-name='txk_segment_replica_poll_event' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_poll_event'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='14d0970f'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_handle_message' mangled-name='txk_segment_replica_handle_message' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_handle_message'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_poll_transmit' mangled-name='txk_segment_replica_poll_transmit' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_poll_transmit'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_handle_timeout' mangled-name='txk_segment_replica_handle_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_handle_timeout'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_poll_timeout' mangled-name='txk_segment_replica_poll_timeout' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_poll_timeout'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_poll_persist' mangled-name='txk_segment_replica_poll_persist' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_poll_persist'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='5d6479ae'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_handle_persisted' mangled-name='txk_segment_replica_handle_persisted' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_handle_persisted'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='9c313c2d'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_persist_all' mangled-name='txk_segment_replica_persist_all' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_persist_all'>
      <parameter type-id='452f8c1b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_recover' mangled-name='txk_segment_replica_recover' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_recover'>
      <parameter type-id='452f8c1b'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-decl name='txk_segment_replica_stop' mangled-name='txk_segment_replica_stop' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='txk_segment_replica_stop'>
      <parameter type-id='452f8c1b'/>
      <return type-id='3ff5601b'/>
    </function-decl>
    <function-type size-in-bits='64' id='9efbfb11'>
      <parameter type-id='eaa32e2f'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='fec2782a'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='80f4b756'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='bf6cd35f'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='80f4b756'/>
      <parameter type-id='80f4b756'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='e1afe468'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='80f4b756'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='fe24b55c'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='80f4b756'/>
      <parameter type-id='9c313c2d'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='78c01427'/>
      <parameter type-id='90421557'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='41ea0c04'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='dd9e7b68'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='35719dca'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='5c80f4ec'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='04c68210'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='7c6caaec'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='85fac25c'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='7c6caaec'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='879cd039'/>
      <parameter type-id='b59d7dce'/>
      <parameter type-id='761f2c0f'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='f4e962f7'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='713a56f5'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='29791aec'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='3ff5601b'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='8c9b94be'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='3ff5601b'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='b2bf0fa6'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='52c7e088'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='e43fd04d'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='e1826ec4'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='96ee24a5'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='ca4f66ef'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='b59d7dce'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='85c083a5'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='3ff5601b'/>
    </function-type>
    <function-type size-in-bits='64' id='c5c76c9c'>
      <parameter type-id='eaa32e2f'/>
      <return type-id='48b5725f'/>
    </function-type>
    <function-type size-in-bits='64' id='fda39aa9'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='80f4b756'/>
      <return type-id='48b5725f'/>
    </function-type>
    <function-type size-in-bits='64' id='c039af2e'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='48b5725f'/>
    </function-type>
    <function-type size-in-bits='64' id='d3554da0'>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='eaa32e2f'/>
      <parameter type-id='eaa32e2f'/>
      <return type-id='48b5725f'/>
    </function-type>
  </abi-instr>
</abi-corpus>
