#pragma once

// What multipliers on cliques prove, in exact integers, and the records that say so.

#include "common/records.hpp"
#include "exact/clique_lp/table.hpp"

namespace bnbstab {

// A stable set weighs at most the sum of the multipliers, plus what they leave unpaid of each vertex's weight. That
// holds for any multipliers from 0 up, so it does not matter how they were found or rounded.
class CliqueDual {
public:
    // The weights must sum to less than 2^62. `multipliers` has any number for each clique, in units of weight.
    CliqueDual(const std::vector<Weight>& weights, const CliqueTable& cliques, const std::vector<double>& multipliers);

    // Gives each multiplier in turn its best value, which never raises the bound.
    void polish();

    // Vertex v is called names[v] from now on.
    void rename(const Vertices& names);

    Weight bound() const { return total_ >> bits_; }
    double value() const;  // the bound before it is rounded down, and never less
    bool is_below(const CliqueDual& other) const { return total_ < other.total_; }

    // The vertices that are in no stable set heavier than `target`.
    Vertices useless(Weight target) const;

    // The cliques, and single vertices, that every stable set of the weight `bound` meets.
    CliqueTable needed_cliques() const;

    // Each is empty if its payload would pass the format's limit.
    Bytes linear_record() const;
    Bytes fix_record(const Vertices& removed) const;

    int64_t terms() const { return cliques_.terms(); }
    size_t bytes() const { return cliques_.bytes() + (multipliers_.size() + unpaid_.size()) * sizeof(int64_t); }

private:
    void add_up();
    Bytes finished(RecordWriter& writer, Bytes& record, std::vector<int64_t> spare) const;

    // The numbers below are multiples of 2^−bits, as fine as lets the sum of all weights stay below 2^62.
    int bits_ = 0;
    CliqueTable cliques_;
    std::vector<int64_t> multipliers_;
    std::vector<int64_t> unpaid_;
    int64_t total_ = 0;
};

}  // namespace bnbstab
