#pragma once

#include "common/graph.hpp"

namespace bnbstab {

// Lists of numbers, end to end: the members of each clique, or the cliques of each vertex.
struct CliqueTable {
    std::vector<int64_t> starts{0};
    Vertices members;

    int size() const { return int(starts.size()) - 1; }
    int64_t terms() const { return int64_t(members.size()); }
    size_t bytes() const { return starts.capacity() * sizeof(int64_t) + members.capacity() * sizeof(int); }
    std::span<const int> operator[](int row) const {
        return {members.data() + starts[row], members.data() + starts[row + 1]};
    }

    void finish_row() { starts.push_back(terms()); }
    void add(std::span<const int> row) {
        members.insert(members.end(), row.begin(), row.end());
        finish_row();
    }
    void rename(const Vertices& names) {
        for (int& member : members)
            member = names[member];
    }

    double sum(int row, const std::vector<double>& values) const {
        double total = 0;
        for (const int member : (*this)[row])
            total += values[member];
        return total;
    }

    // For each number below `count`, the rows that hold it, in increasing order.
    CliqueTable transposed(int count) const {
        CliqueTable result{std::vector<int64_t>(count + 2), Vertices(members.size())};
        for (const int member : members)
            ++result.starts[member + 2];
        std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
        for (int row = 0; row < size(); ++row)
            for (const int member : (*this)[row])
                result.members[result.starts[member + 1]++] = row;
        result.starts.pop_back();
        return result;
    }
};

}  // namespace bnbstab
