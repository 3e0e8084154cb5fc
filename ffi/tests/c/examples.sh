#!/bin/bash
# Builds the examples in every way, and runs them with each other and with the txkit command, $2.
. "$(dirname "$0")/common.sh"
txkit=$2
source=$(dirname "$0")/../../../examples
servers=()
trap '((${#servers[@]} == 0)) || kill "${servers[@]}"' EXIT

# Runs a server until `stop`, and returns once it is ready.
start() {
    local log=$work/server-${#servers[@]}.log
    : >"$log"
    "$@" >"$log" 2>&1 &
    servers+=($!)
    until grep -q '^ready' "$log"; do
        kill -0 $! || { cat "$log"; exit 1; }
        sleep 0.05
    done
}

stop() {
    kill "${servers[@]}"
    for server in "${servers[@]}"; do
        wait "$server" || { cat "$work"/server-*.log; exit 1; }
    done
    servers=()
}

# Partition 0 is the C server, and partition 1 the command.
exercise_ramp() {
    local bin=$1 cluster=$2 hits=$3 long
    long=$(printf '%0120000d' 7)
    start "${valgrind[@]}" "$bin/ramp-server" "$cluster" 0
    start "$txkit" ramp serve --cluster "$cluster" --id 1
    same "the C client" "$("${valgrind[@]}" "$bin/ramp-client" "$cluster" put a 1 b 2 c '' d "$long" e "$long" \
        'then' del b 'then' get a b c d 'then' get a 2>&1 | sort)" \
        "$(printf 'a=1\na=1\nb is absent\nc=\nd=%s\none_sided_hits=%s' "$long" "$hits" | sort)"
    same "the command" "$(echo 'get a; get b; get c; get e' | "$txkit" ramp exec --cluster "$cluster")" \
        '{"status":"committed","values":["1",null,"","'"$long"'"]}'
    [[ $cluster != shm* ]] || "${valgrind[@]}" "$bin/friends" "c-$$-0" "c-$$-1"
    stop
    grep -q 'committed=[1-9]' "$work/server-0.log"
    grep -q 'committed=[1-9]' "$work/server-1.log"
}

# The nodes are the command's. The client finds the leader, whichever node it is told of.
exercise_raft() {
    local bin=$1 cluster=$2 nodes id long data
    long=$(printf '%0120000d' 7)
    data=$(mktemp -d -p "$work")
    IFS=, read -ra nodes <<<"$cluster"
    client() { "${valgrind[@]}" "$bin/raft-client" "$@" 2>&1 || echo "exit $?"; }
    for id in 0 1 2; do
        start "$txkit" raft serve --cluster "$cluster" --id $id --dir "$data/$id" --memory-mib 4
    done
    same "the C client" "$(client "${nodes[0]}" put a 100 put b '' put c "$long" put d 1 \
        'then' check a 100 absent e add a -10 add e 10 del d 'then' get b get c get d)" \
        "$(printf 'a=90\ne=10\nb=\nc=%s\nd is absent' "$long")"
    same "a failed check" "$(client "${nodes[1]}" put a 0 check e 11 'then' put a 1)" $'operation 2: a check failed\nexit 1'
    "$txkit" raft transfer --cluster "$cluster" --id 0 >/dev/null
    kill "${servers[0]}"
    wait "${servers[0]}"
    servers=("${servers[@]:1}")
    same "the loss of the leader" "$(client "$cluster" add a 1)" a=91
    same "the command" "$(echo 'get a; get d; get e' | "$txkit" raft exec --cluster "$cluster")" \
        '{"status":"committed","values":["91",null,"10"]}'
    stop
}

# Two runs on one directory, and a third that is killed once it has acknowledged some transfers.
exercise_cicada() {
    local bank=$1/cicada-bank data log=$work/bank.log run acknowledged recovered
    data=$(mktemp -d -p "$work")/bank
    for run in 0 1; do
        "${valgrind[@]}" "$bank" "$data" 50 >"$log"
        same "run $run of the bank" "$(grep -v ^acknowledged "$log")" "at the start: total=16000 transfers=$((run * 200))
checkpoint taken
at the end: total=16000 transfers=$((run * 200 + 200))"
    done
    : >"$log"
    "$bank" "$data" 1000000000 >"$log" &
    servers+=($!)
    until (($(grep -c ^acknowledged "$log") >= 20)); do
        kill -0 $!
        sleep 0.02
    done
    kill -KILL $!
    wait $! 2>/dev/null || :
    servers=()
    acknowledged=$(awk '/^acknowledged/ { sum += $2 } END { print sum }' "$log")
    recovered=$("$bank" "$data" 0 | sed -n 's/^at the start: total=16000 transfers=//p')
    ((recovered >= 400 + acknowledged)) || same "the transfers after a kill" "$recovered" "$((400 + acknowledged)) or more"
}

# Two banks at once on a memcached and a Redis, between a write and a read by the command.
exercise_dstm() {
    local bank=$1/dstm-bank store=memcached://$host:20003,redis://$host:20004 port other
    memcached -M -l "$host" -p 20003 -U 0 -t 1 -u "$(id -un)" >"$work/server-0.log" 2>&1 &
    servers+=($!)
    redis-server --bind "$host" --port 20004 --save '' --dir "$work" >"$work/server-1.log" 2>&1 &
    servers+=($!)
    for port in 20003 20004; do
        until (: <>"/dev/tcp/$host/$port") 2>/dev/null; do
            kill -0 "${servers[port - 20003]}" || { cat "$work"/server-[01].log; exit 1; }
            sleep 0.05
        done
    done
    echo 'put account0 1000' | "$txkit" dstm exec --store "$store" >/dev/null
    "${valgrind[@]}" "$bank" "$store" 40 >/dev/null &
    other=$!
    "${valgrind[@]}" "$bank" "${store#*,},${store%,*}" 40 >/dev/null
    wait $other
    same "the C client" "$("$bank" "$store" 0)" "1070 -10 -10 -10 -10 -10 -10 -10"
    same "the command" "$(echo 'get account'{0..6}';' get account7 | "$txkit" dstm exec --store "$store")" \
        '{"status":"committed","values":["1070","-10","-10","-10","-10","-10","-10","-10"]}'
    stop
}

same "stock.h is what the generator writes" "$(<"$source/segment/stock.h")" \
    "$("$txkit" segment synth "$source/objects/stock.toml" --emit c)"

host=127.$(($$ >> 16 & 127 | 128)).$(($$ >> 8 & 255)).$(($$ & 255))
for kind in shared static; do
    for protocol in ramp raft cicada dstm segment; do
        made=$work/make-$kind-$protocol cmade=$work/cmake-$kind-$protocol
        program=$protocol-client
        [[ $protocol == ra* ]] || program=$protocol-bank
        [[ $protocol != segment ]] || program=segment-shops
        mkdir -p "$made"
        make -s -j2 -C "$source/$protocol" OUT="$made" STATIC="${kind#shared}"
        cmake -S "$source/$protocol" -B "$cmade" -DCMAKE_PREFIX_PATH="$prefix" -DTXKIT="txkit::${kind/shared/txkit}" >/dev/null
        cmake --build "$cmade" -j2 >/dev/null
        for bin in "$made" "$cmade"; do
            same "$bin is $kind" "$(objdump -p "$bin/$program" | grep -q 'NEEDED.*txkit' && echo shared || echo static)" $kind
        done
    done
    for bin in "$work"/{make,cmake}-$kind-ramp; do
        exercise_ramp "$bin" "shm://c-$$-0,shm://c-$$-1" 1
        exercise_ramp "$bin" "tcp://$host:20000,tcp://$host:20001" 0
    done
    for bin in "$work"/{make,cmake}-$kind-raft; do
        exercise_raft "$bin" "shm://c-$$-0,shm://c-$$-1,shm://c-$$-2"
        exercise_raft "$bin" "tcp://$host:20000,tcp://$host:20001,tcp://$host:20002"
        same "the tally" "$("${valgrind[@]}" "$bin/raft-tally" "$(mktemp -d -p "$work")" 2>&1 || echo failed)" "at first: a=10 b=0 c=0
after a crash: a=10 b=800 c=0
it caught up from the log
after a crash: a=10 b=800 c=5000
it caught up from a snapshot
after all have crashed: a=10 b=800 c=5000"
    done
    for bin in "$work"/{make,cmake}-$kind-cicada; do
        exercise_cicada "$bin"
    done
    for bin in "$work"/{make,cmake}-$kind-dstm; do
        exercise_dstm "$bin"
    done
    for bin in "$work"/{make,cmake}-$kind-segment; do
        same "the shops" "$("${valgrind[@]}" "$bin/segment-shops" 2>&1 || echo failed)" \
            "a delivery: committed=300 aborted=0 coordinated=1 stock: 300 300 300
all sell: committed=120 aborted=0 coordinated=0 stock: 180 180 180
two sell alone: committed=80 aborted=0 coordinated=0 stock: 100 100 down
the third is back: committed=0 aborted=0 coordinated=0 stock: 100 100 100
it sells out: committed=100 aborted=10 coordinated=8 stock: 0 0 0"
    done
done
echo "examples: passed"
