#pragma once

// The primal-dual hybrid gradient method for max w·x with 0 ≤ x ≤ 1 and a sum of at most 1 on each row. The steps are
// Pock and Chambolle's diagonal ones, and the iterates are reflected and drawn to the start as in Lu and Yang's
// "Restarted Halpern PDHG for linear programming". Nothing here is safe.

#include "exact/clique_lp/table.hpp"

namespace bnbstab {

class HybridGradient {
public:
    HybridGradient() = default;

    // `balance` is about the size of a multiplier over that of a value.
    HybridGradient(CliqueTable rows, std::vector<double> weights, std::vector<double> x, std::vector<double> y,
                   double balance);

    void iterate();

    const std::vector<double>& x() const { return x_.latest; }
    const std::vector<double>& y() const { return y_.latest; }
    int iterations() const { return iterations_; }
    Work iteration_work() const;
    size_t bytes() const;

    // The balance at which x and y would have moved equally far since the start. It is 0 or infinite if one has not.
    double seen_balance() const;

private:
    struct Side {
        Side() = default;
        Side(std::vector<double> values, const CliqueTable& lists, double scale);
        double squared_distance() const;

        std::vector<double> start, current, latest, steps;
    };

    CliqueTable rows_;
    CliqueTable columns_;
    std::vector<double> weights_;
    std::vector<double> reflected_;
    Side x_;
    Side y_;
    double balance_ = 1;
    int iterations_ = 0;
};

}  // namespace bnbstab
