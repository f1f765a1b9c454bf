#pragma once

#include "bounds/symmetry/block_map.hpp"

namespace bnbstab {

// The semidefinite cone: one dense block, or the blocks of a symmetric program.
class Cone {
public:
    const std::shared_ptr<const BlockMap> map;  // null for one dense block

    // Upper triangular factors R with RᵀR = block + shift·I, for each block of a matrix.
    struct Factors {
        std::vector<Matrix<double>> blocks;
        // Proved: the matrix + shift·I has a non-negative product with every invariant semidefinite matrix.
        double shift = 0;
    };

    Cone(int order, std::shared_ptr<const BlockMap> map);

    const std::vector<int>& orders() const { return orders_; }
    Precision precision() const { return precision_; }
    void set_precision(Precision precision);

    void project(std::span<const double> matrix, std::span<double> projection, Crew& crew, const Stop& stop);

    // With a shift as small as it can prove. There are no blocks if the matrix is too poor for any.
    Factors factor(std::span<const double> matrix, Crew& crew, const Stop& stop);

    Work work() const;  // of a projection, and about that of a factorisation

private:
    template <class Job>
    void for_each_block(Crew& crew, const Job& job) const;
    double shift_to_cover(std::span<const double> matrix, double shift, Crew& crew);

    std::vector<int> orders_, largest_first_;
    std::vector<size_t> starts_;
    std::vector<std::unique_ptr<Spectral>> spectral_;  // null for a block of order 1
    std::vector<double> blocks_;
    Precision precision_ = Precision::full;
    Work spectral_work_ = 0, map_work_ = 0;
    bool one_block_dominates_;
};

// Of projecting one dense block in single precision.
constexpr Work projection_work(Work order) {
    return order == 1 ? 5 : order * order * (order + 160) / 13 + 200 * order + 1000;
}

}  // namespace bnbstab
