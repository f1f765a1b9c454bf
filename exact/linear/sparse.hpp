#pragma once

// What a program with too many tight rows for a dense inverse asks of a sparse simplex solver.

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace bnbstab {

// Maximise costs · x, with 0 ≤ x ≤ uppers and each row at most its room.
struct SparseQuestion {
    enum Status : int8_t { at_lower, basic, at_upper };

    std::vector<int> starts;  // the matrix, by columns
    std::vector<int> rows;
    std::vector<double> coefficients;
    std::vector<double> costs;
    std::vector<double> uppers;
    std::vector<double> rooms;
    std::vector<int8_t> basis;  // to start from: the columns, and then the rows
    double noise;               // costs that differ by this much should be told apart
    double cutoff;              // it may end once the optimum is known to be lower
    int64_t max_pivots;
};

// Nothing in it is trusted. Vectors of other lengths than these count as no progress.
struct SparseAnswer {
    std::vector<double> values;  // for each column
    std::vector<double> duals;   // for each row
    std::vector<int8_t> basis;
    int64_t pivots;
    bool is_optimal;
    bool is_below_cutoff;
};

// It answers nothing if there is no such solver, and the dense method then goes on.
using SparseSolver = std::function<std::optional<SparseAnswer>(const SparseQuestion&)>;

}  // namespace bnbstab
