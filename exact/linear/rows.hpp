#pragma once

// Inequalities that follow from cliques by rounding, as docs/certificate-format/linear.md defines them.

#include <memory>
#include <unordered_set>

#include "common/graph.hpp"

namespace bnbstab {

struct Term {
    int index;
    int coefficient;
};

struct Row {
    // The sum of the cliques' inequalities, divided by `divisor` and rounded down. So it holds on every stable set.
    Row(std::vector<Vertices> cliques, int divisor);

    std::vector<Vertices> cliques;  // each increasing
    int divisor;
    std::vector<Term> terms;  // by increasing vertex
    int rhs;
    uint64_t hash = 0;

    double violation(const std::vector<double>& point) const {
        double activity = 0;
        for (const Term& term : terms)
            activity += term.coefficient * point[term.index];
        return activity - rhs;
    }
};

using Rows = std::vector<std::shared_ptr<const Row>>;

// The rows found so far. They hold in the whole tree, and a node's program has only those that it needs.
class RowPool {
public:
    // Appends the row to `fresh` too, unless the pool has it already.
    void add(Row row, Rows& fresh);

    Rows violated(const std::vector<double>& point, Work& work);

    // Forgets the rows that were violated longest ago, if there are more than `max_terms` terms.
    void trim(size_t max_terms);

private:
    struct Entry {
        std::shared_ptr<const Row> row;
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
