#pragma once

// The variables of a semidefinite program under a group: one for each orbit of entries of the upper triangle of Y.
// A "point" is an index of Y: 0 is the constant row, which the group fixes, and vertex v is v + 1.

#include <mutex>

#include "bounds/dense/spectral.hpp"
#include "common/graph.hpp"

namespace bnbstab {

using Permutation = std::vector<int>;

class PairOrbits {
public:
    // An orbit of points. Its "cells" are the orbits of all points under the stabiliser of its first member. They are
    // numbered orbit by orbit, and stand for the orbits of ordered pairs that start in this orbit.
    struct Orbit {
        std::vector<int> members;         // every member but the first is a generator's image of an earlier one
        std::vector<int> cell;            // of each point
        std::vector<int> variable;        // of each cell in this orbit or a later one
        std::vector<int> first_variable;  // of the pairs with each orbit from this one on, and then the end
    };

    const int order;                 // of Y
    std::vector<int> rows, columns;  // of one entry of each variable, with row <= column
    std::vector<double> counts;      // of the entries of each variable in the upper triangle
    std::vector<Orbit> orbits;       // none for the trivial group, whose variables are the packed upper triangle
    std::vector<int> orbit_of;       // each point

    // `generators` holds permutations of the n vertices, one after another.
    PairOrbits(int n, const std::vector<int>& generators, const Stop& stop);

    bool is_trivial() const { return generators_.empty(); }
    size_t size() const { return rows.size(); }
    size_t bytes() const;

    // Finds variables by their entries. Under a group that takes a table of order² numbers, which is built only when
    // someone asks for an index: a program without cuts never does.
    struct Index {
        int order;
        const int* table;

        // Needs row <= column.
        size_t operator()(int row, int column) const {
            return table ? size_t(table[size_t(row) * order + column]) : packed_index(order, row, column);
        }
    };
    Index index() const;

    // The variables of Y[point][point] and Y[0][point], which need no table.
    size_t diagonal(int point) const;
    size_t border(int point) const;

    // Calls visit(member, cells) for each member of an orbit, where cells[q] is the cell of the pair (member, q).
    template <class Visit>
    void for_each_row(const Orbit& orbit, const Stop& stop, Visit visit) const {
        std::vector<int> cells = orbit.cell, spare(order);
        int at = orbit.members[0];
        for (int member : orbit.members) {
            stop.check();
            move_row(at, member, cells, spare);
            at = member;
            visit(member, cells);
        }
    }

    // Permutations of the points: the whole group if it has at most `limit` elements, or else that many at random.
    std::vector<Permutation> elements(size_t limit) const;

private:
    class RandomElements;

    void find_orbits();
    void find_cells(Orbit& orbit, RandomElements& random) const;
    void number_variables(int number);
    int add_variable(int point, int other);
    void pull_back(int member, std::span<int> points) const;
    void move_row(int from, int to, std::vector<int>& cells, std::vector<int>& spare) const;

    std::vector<Permutation> generators_, inverses_;
    std::vector<int> reached_by_;  // the generator that leads to each point in its orbit's tree; −1 at the root
    std::vector<int> depth_;
    mutable std::vector<int> table_;
    mutable std::once_flag table_is_built_;
};

}  // namespace bnbstab
