#pragma once

// Inequalities that follow from cliques by rounding, as docs/certificate-format/linear.md defines them.

#include <memory>
#include <unordered_set>

#include "common/graph.hpp"

namespace bnbstab {

struct RowTerm {
    int index;
    int coefficient;
};

struct RoundedRow {
    // The sum of the cliques' inequalities, divided by `divisor` and rounded down. So it holds on every stable set.
    RoundedRow(std::vector<Vertices> cliques, int divisor);

    std::vector<Vertices> cliques;  // each increasing
    int divisor;
    std::vector<RowTerm> terms;  // by increasing vertex
    int rhs;
    uint64_t hash = 0;

    double violation(const std::vector<double>& point) const {
        double activity = 0;
        for (const RowTerm& term : terms)
            activity += term.coefficient * point[term.index];
        return activity - rhs;
    }
};

using Rows = std::vector<std::shared_ptr<const RoundedRow>>;

// The rows found so far. They hold in the whole tree, and a node's program has only those that it needs.
class RowPool {
public:
    // Appends the row to `fresh` too, unless the pool has it already.
    void add(RoundedRow row, Rows& fresh);

    Rows violated(const std::vector<double>& point, Work& work);

    // Forgets the rows that were violated longest ago, if there are more than `max_terms` terms.
    void trim(size_t max_terms);

private:
    struct Entry {
        std::shared_ptr<const RoundedRow> row;
        int64_t latest_use;
    };

    std::vector<Entry> entries_;
    std::unordered_set<uint64_t> hashes_;  // a collision only loses a row
    size_t terms_ = 0;
    int64_t scans_ = 0;
};

// Rows violated by less than this move the bound too little to pay for themselves.
constexpr double min_violation = 1e-3;

}  // namespace bnbstab
