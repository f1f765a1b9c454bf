#include <climits>

#include "colouring/local_search.hpp"

namespace bnbstab::colouring {

TabuCol::TabuCol(const Graph& graph, Colours start, int k, uint64_t seed) : LocalSearch(graph, {}, k, seed) {
    restart(std::move(start));
}

Work TabuCol::restart(Colours start) {
    colours_ = std::move(start);
    near_.assign(cell(graph_.n, 0), 0);
    tabu_until_.assign(near_.size(), 0);
    const auto announce = [&](int v) {
        for (const int u : graph_.neighbours(v))
            ++near_[cell(u, colours_[v])];
    };
    for (int v = 0; v < graph_.n; ++v)
        if (colours_[v] != uncoloured)
            announce(v);
    for (int v = 0; v < graph_.n; ++v)
        if (colours_[v] == uncoloured) {
            const int* row = &near_[cell(v, 0)];
            colours_[v] = random_.below(k_);
            for (int colour = 0; colour < k_; ++colour)
                if (row[colour] < row[colours_[v]])
                    colours_[v] = colour;
            announce(v);
        }
    conflicting_.clear();
    places_.assign(graph_.n, -1);
    int64_t ends = 0;
    for (int v = 0; v < graph_.n; ++v) {
        ends += near_[cell(v, colours_[v])];
        update_listing(v);
    }
    fewest_ = conflicts_ = ends / 2;
    steps_ = 0;
    return 2 * graph_.arcs() + Work(near_.size());
}

Work TabuCol::step() {
    if (++steps_ > INT_MAX / 2)
        return restart(colours_);
    const int record = int(std::max<int64_t>(fewest_ - conflicts_, INT_MIN));  // a change below it lifts the tabu
    int least = graph_.n;
    ties_.clear();
    for (const int v : conflicting_) {
        const int *row = &near_[cell(v, 0)], *until = &tabu_until_[cell(v, 0)];
        const int own = row[colours_[v]];
        for (int colour = 0; colour < k_; ++colour) {
            const int change = row[colour] - own;
            if (change > least || colour == colours_[v] || (until[colour] >= steps_ && change >= record))
                continue;
            if (change < least)
                ties_.clear();
            least = change;
            ties_.emplace_back(v, colour);
        }
    }
    const Work scan = 100 + Work(conflicting_.size()) * (20 + k_);
    if (ties_.empty())
        return scan;
    const auto [v, colour] = ties_[random_.below(ties_.size())];
    tabu_until_[cell(v, colours_[v])] = steps_ + 1 + tenure(conflicting_.size());
    recolour(v, colour);
    return scan + 3 * graph_.degree(v);
}

void TabuCol::recolour(int v, int colour) {
    const int former = colours_[v];
    conflicts_ += near_[cell(v, colour)] - near_[cell(v, former)];
    fewest_ = std::min(fewest_, conflicts_);
    colours_[v] = colour;
    for (const int u : graph_.neighbours(v)) {
        --near_[cell(u, former)];
        ++near_[cell(u, colour)];
        if (colours_[u] == former || colours_[u] == colour)
            update_listing(u);
    }
    update_listing(v);
}

void TabuCol::update_listing(int v) {
    const bool has_conflict = near_[cell(v, colours_[v])] > 0;
    if (has_conflict && places_[v] < 0) {
        places_[v] = int(conflicting_.size());
        conflicting_.push_back(v);
    } else if (!has_conflict && places_[v] >= 0) {
        conflicting_[places_[v]] = conflicting_.back();
        places_[conflicting_.back()] = places_[v];
        conflicting_.pop_back();
        places_[v] = -1;
    }
}

std::unique_ptr<LocalSearch> tabucol(const Graph& graph, Colours start, int k, uint64_t seed) {
    return std::make_unique<TabuCol>(graph, std::move(start), k, seed);
}

}  // namespace bnbstab::colouring
