// txkit for C++17: move-only owners of the objects in txkit.h, which documents each call.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// An owner allocates its memory once, when it is made. TXK_NOT_READY is `false` or an empty
// optional, and so is TXK_E_FULL, which a busy program expects. Any other failure throws
// txkit::Error, or aborts where exceptions are off. `get()` gives the handle for the C calls.

#ifndef TXKIT_HPP
#define TXKIT_HPP

#include "txkit/cicada.hpp"
#include "txkit/dstm.hpp"
#include "txkit/raft.hpp"
#include "txkit/raft_files.hpp"
#include "txkit/ramp.hpp"
#include "txkit/rdma.hpp"
#include "txkit/segment.hpp"

#endif
