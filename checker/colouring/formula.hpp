// The formula that has a solution if a graph has a colouring with k colours, in which vertex i < q has the colour i.
#pragma once

#include "refutation.hpp"
#include "subgraphs.hpp"

namespace checker {

class Formula {
public:
    static constexpr size_t max_cells = 30'000'000;

    // The edges have their earlier end first.
    Formula(size_t n, const Edges& edges, size_t q, size_t k) : n_(n), q_(q), k_(k), edges_(edges) {
        require(k <= max_cells / (n + edges.size()), "the formula is too large");
        is_allowed_.assign(n * k, true);
        for (size_t v = 0; v < q; ++v)
            for (size_t c = 0; c < k; ++c)
                is_allowed_[v * k + c] = c == v;
        for (const auto& [u, v] : edges)
            if (size_t(u) < q)
                is_allowed_[v * k + u] = false;
        for (size_t v = 0; v < n; ++v)
            number_variables_of(v);
    }

    // A checker of refutations that has been given every clause.
    Refutation assumed() const {
        Refutation refutation(own_variables_ + (n_ - q_) * ordered_colours());
        for (size_t v = 0; v < n_; ++v) {
            add(refutation, {at_least(v, 0)});
            for (size_t c = 0; c < k_; ++c)
                if (allows(v, c))
                    add(refutation, {-at_least(v, c + 1), at_least(v, c)});
        }
        for (const auto& [u, v] : edges_)
            for (size_t c = 0; c < k_; ++c)
                if (allows(u, c) && allows(v, c))
                    add(refutation, {-at_least(u, c), at_least(u, c + 1), -at_least(v, c), at_least(v, c + 1)});
        for (size_t v = q_; v < n_; ++v) {
            for (size_t c = q_; c + 1 < k_; ++c) {
                const int earlier = v == q_ ? -truth : reached(v - 1, c);
                add(refutation, {-at_least(v, c + 1), earlier});
                add(refutation, {-reached(v, c), earlier, at_least(v, c)});
            }
        }
        return refutation;
    }

private:
    static constexpr int truth = INT32_MAX;  // as a literal, whose negative is false

    void number_variables_of(size_t v) {
        const auto row = is_allowed_.begin() + v * k_;
        const int choices = int(std::count(row, row + k_, true));
        int below = 0;
        for (size_t c = 0; c <= k_; ++c) {
            at_least_.push_back(below == choices ? -truth : below == 0 ? truth : own_variables_ + below);
            below += c < k_ && allows(v, c);
        }
        own_variables_ += std::max(choices - 1, 0);
    }

    bool allows(size_t v, size_t c) const { return is_allowed_[v * k_ + c]; }
    size_t ordered_colours() const { return k_ > q_ ? k_ - q_ - 1 : 0; }

    // L(v, c) and R(v, c) of the format's page.
    int at_least(size_t v, size_t c) const { return at_least_[v * (k_ + 1) + c]; }
    int reached(size_t v, size_t c) const { return own_variables_ + 1 + int((v - q_) * ordered_colours() + c - q_); }

    static void add(Refutation& refutation, std::initializer_list<int> literals) {
        if (std::find(literals.begin(), literals.end(), truth) != literals.end())
            return;
        for (const int literal : literals)
            if (literal != -truth)
                refutation.assume(literal);
        refutation.assume(0);
    }

    size_t n_, q_, k_;
    const Edges& edges_;
    std::vector<bool> is_allowed_;
    std::vector<int> at_least_;
    int own_variables_ = 0;
};

}  // namespace checker
