#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace bnbstab {

// Where a symmetric matrix has entries beside its diagonal. Each pair stands in both of its rows.
struct Pattern {
    std::vector<int64_t> starts{0};
    std::vector<int> columns;

    int order() const { return int(starts.size()) - 1; }
    int length(int i) const { return int(starts[i + 1] - starts[i]); }
    std::span<const int> row(int i) const { return {columns.data() + starts[i], columns.data() + starts[i + 1]}; }
};

// The values that go with a pattern.
struct SparseValues {
    std::vector<double> diagonal;
    std::vector<double> beside;  // one for each of the pattern's columns
};

}  // namespace bnbstab
