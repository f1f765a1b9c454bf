#pragma once

#include "exact/reduce/journal.hpp"

namespace bnbstab {

// Charges greedy cliques until no weight is left, and returns the sum, which no stable set exceeds. With `records`,
// it appends the whole proof.
Weight charge_cliques(const Graph& graph, Work& work, Bytes* records = nullptr);

}  // namespace bnbstab
