#pragma once

// What the multipliers of a linear program prove, in exact integers, and the records that say so.

#include "common/records.hpp"
#include "exact/linear/program.hpp"

namespace bnbstab {

class Dual {
public:
    // The dual of the program's present basis, or none at all if that would bound less well.
    Dual(const Graph& graph, const Program& program, Work& work);

    // No stable set of the node, with its taken vertices, weighs more.
    Weight bound() const { return Weight(total_ >> dual_bits); }

    // By how much the bound, before it is rounded down, passes the least one that leaves the node open.
    double excess_over(Weight target) const {
        return double(total_ - (Scaled(target + 1) << dual_bits)) / dual_denominator;
    }

    // The free vertices that are in no stable set heavier than `target`.
    Vertices useless(Weight target) const;

    void write_linear(Bytes& records) const;
    void write_fix(Bytes& records, const Vertices& removed) const;

private:
    Bytes payload() const;

    std::vector<Choice> choices_;
    Rows rows_;
    std::vector<Scaled> multipliers_;
    std::vector<Scaled> unpaid_;
    Scaled total_ = 0;
};

// The place of each free vertex among the free ones, which is how the records of a node name it.
Vertices scope_positions(const std::vector<Choice>& choices);

}  // namespace bnbstab
