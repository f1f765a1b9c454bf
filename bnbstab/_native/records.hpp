// Proof records on their way to Python.
#pragma once

#include "bnbstab/_native/casters.hpp"
#include "common/records.hpp"

namespace bnbstab {

inline nb::bytes as_bytes(const Bytes& records) {
    return nb::bytes(records.data(), records.size());
}

}  // namespace bnbstab
