#pragma once

// Counts the stable sets of the greatest weights, by elimination over series in place of numbers (Liu, Gao, Cain, Lukin
// and Wang, "Computing solution space properties of combinatorial optimization problems via generic tensor networks").

#include <memory>

#include "common/stop.hpp"
#include "exact/elimination/series.hpp"
#include "exact/elimination/subsets.hpp"

namespace bnbstab {

class CountingElimination {
public:
    // `weights` has equally many limbs for each vertex, enough for any sum. `memory` is in bytes.
    CountingElimination(const Graph& graph, const Vertices& order, Limbs weights, size_t levels, size_t memory);
    CountingElimination(const CountingElimination&) = delete;

    // Goes on until it has done about `budget` more work. After a stop it cannot go on.
    void advance(Work budget, const Stop& stop);

    bool is_finished() const { return next_turn_ == int(order_.size()) && !is_too_large_; }
    bool is_too_large() const { return is_too_large_; }

    // Once finished: the terms, each a weight and then a count, and their length.
    std::pair<Limbs, size_t> terms() const;

private:
    struct Table {
        Subsets subsets;
        SeriesList entries;
    };
    struct TooLarge {};

    void take_turn(int turn, const Stop& stop);
    Subsets subsets_of(int turn);
    SeriesList without_vertex(int turn, const Table& table, const Stop& stop);
    void pass_up(const Subsets& subsets, const SeriesList& entries, int parent, const Stop& stop);
    SeriesList new_list(size_t count_limbs, size_t series, size_t terms) const;
    void spend(size_t limbs, const SeriesList& growing, const Stop& stop);

    Work work_ = 0;
    Work next_poll_ = 0;
    Vertices order_;
    std::optional<Bags> bags_;
    Limbs weights_;
    size_t weight_limbs_;
    size_t levels_;
    size_t memory_;
    size_t bytes_ = 0;
    std::vector<std::unique_ptr<Table>> tables_;
    SeriesList one_;
    SeriesList total_;  // the product of the finished components
    int next_turn_ = 0;
    bool is_too_large_;
};

}  // namespace bnbstab
