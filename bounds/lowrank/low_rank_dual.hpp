#pragma once

#include "bounds/cuts/cut.hpp"
#include "bounds/lowrank/mixing.hpp"
#include "bounds/sparse/factor.hpp"

namespace bnbstab {

// What a `sparse-dual` step needs. Its squares count unit / scale² times, and it yields at most `loss` more than the
// bound that was proved in floating point.
struct RoundedDual {
    Vertices order;
    std::vector<Bytes> records;
    double unit, scale, loss;
};

// A proved dual in the graph's numbers and weights: both triangles of its matrix, whose row 0 is the constant's.
struct StatedDual {
    std::vector<int> rows, columns;
    std::vector<double> values, multipliers;
    Cuts cuts;
};

// The multipliers at one moment, as a matrix M with d on its diagonal. On a stable set s, and with the cuts added,
//     w·s ≤ c + (w′ + d)·s − sᵀMs,
// whatever d is. So if M can be factored once d is shifted, the right side has a maximum, which is a bound.
class LowRankDual {
public:
    LowRankDual(const Mixing& state, std::span<const Reading> readings, std::shared_ptr<const Pattern> pattern,
                std::span<const double> weights, double unit, const Vertices& origin);

    // The least shift that makes M semidefinite, as far as so many Lanczos steps see. It is a guess, and mostly low.
    double guess_shift(int steps, const Stop& stop) const;

    // A bound that holds in spite of rounding, or infinity if the shift is too small. `factor` has this pattern's
    // shape.
    double prove(double shift, SparseFactor& factor, Crew& crew, const Stop& stop) const;

    // From the factor of a proof. The numbers are as short as they can be if they are to cost only `allowance`.
    RoundedDual rounded(const SparseFactor& factor, double allowance, const Stop& stop) const;

    // For a shift that proved this bound.
    StatedDual stated(double shift, double bound) const;

    // Estimates, in the graph's weights.
    double objective = 0;   // the Lagrangian, which nears the optimum sooner than w·x does
    double attained = 0;    // about that of a point that meets the edges' constraints
    double shift_cost = 0;  // what each unit of shift adds to the bound
    double residual = 0;    // of stationarity: the root of the mean square, in mean weights

private:
    void add_cut(const SplitCut& cut);
    void shape_the_shift(const Mixing& state, std::span<const Reading> readings);

    std::shared_ptr<const Pattern> pattern_;
    SparseValues matrix_;
    std::vector<double> linear_;  // w′
    std::vector<double> shape_;   // each vertex's share of a shift
    double constant_ = 0, cut_size_ = 0, unit_;
    std::vector<SplitCut> cuts_;
    Vertices origin_;
};

}  // namespace bnbstab
