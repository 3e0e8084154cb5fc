#!/bin/bash
# Checks the installed libraries' symbols. $2 is `verbs` if they were built with that feature.
here=$(dirname "$0")
. "$here/common.sh"
left_out='txk_panic_hook|txk_rdma_verbs_.*'
sources=("$here"/misuse{,_raft,_raft_files,_cicada,_dstm,_segment}.c)
if [[ ${2-} == verbs ]]; then
    left_out=txk_panic_hook
    sources+=("$here/misuse_verbs.c")
fi

symbols() { nm --format=just-symbols "$@" | sort; }
declared=$(cc -E -P "$prefix/include/txkit.h" | grep -oP '\btxk_\w+(?=\()' | grep -vxE "$left_out" | sort)
same "the shared library exports the header's calls alone" "$(symbols -D --defined-only "$prefix/lib/libtxkit.so")" "$declared"
same "so does the static one" "$(symbols -g --defined-only "$prefix/lib/libtxkit.a")" "$declared"
same "the soname" "$(objdump -p "$prefix/lib/libtxkit.so" | awk '$1 == "SONAME" { print $2 }')" libtxkit.so.0
same "only verbs needs an RDMA library" "$(objdump -p "$prefix/lib/libtxkit.so" | grep -oP 'NEEDED.*libib\Kverbs' || :)" "${2-}"

tried=$(grep -hzoP '(?s)TRY\((\(\{.*?)?\Ktxk_\w+(?=\()' "${sources[@]}" | tr '\0' '\n')
same "every call is tried with bad arguments" "$(printf '%s\ntxk_cicada_is_transient\ntxk_strerror\ntxk_version\n' "$tried" | sort -u)" "$declared"
