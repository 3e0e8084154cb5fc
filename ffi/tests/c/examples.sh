#!/bin/bash
# Builds the examples in every way, and runs them with each other and with the txkit command, $2.
. "$(dirname "$0")/common.sh"
txkit=$2
source=$(dirname "$0")/../../../examples/ramp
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
exercise() {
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
    grep -q 'commits=[1-9]' "$work/server-0.log"
    grep -q 'commits=[1-9]' "$work/server-1.log"
}

for kind in shared static; do
    mkdir -p "$work/make-$kind"
    make -s -j2 -C "$source" OUT="$work/make-$kind" STATIC="${kind#shared}"
    cmake -S "$source" -B "$work/cmake-$kind" -DCMAKE_PREFIX_PATH="$prefix" -DTXKIT="txkit::${kind/shared/txkit}" >/dev/null
    cmake --build "$work/cmake-$kind" -j2 >/dev/null
    host=127.$(($$ >> 16 & 127 | 128)).$(($$ >> 8 & 255)).$(($$ & 255))
    for bin in "$work"/{make,cmake}-$kind; do
        same "$bin is $kind" "$(objdump -p "$bin/ramp-client" | grep -q 'NEEDED.*txkit' && echo shared || echo static)" $kind
        exercise "$bin" "shm://c-$$-0,shm://c-$$-1" 1
        exercise "$bin" "tcp://$host:20000,tcp://$host:20001" 0
    done
done
echo "examples: passed"
