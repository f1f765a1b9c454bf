#pragma once

#include <memory>

#include "bounds/dense/crew.hpp"
#include "bounds/symmetry/pair_orbits.hpp"

namespace bnbstab {

// Columns U for each block. Every column is zero outside one orbit of points.
struct Basis {
    std::vector<double> copies;  // of each block in the whole matrix
    std::vector<int> block;      // of each column; a block's columns keep their order
    std::vector<int> orbit;      // of each column
    std::vector<double> values;  // column after column, on the members of its orbit
};

// The linear map from an invariant matrix M to its blocks UᵀMU, and its adjoint. Each is the other's inverse if the
// basis is right. Whatever the basis, the adjoint of semidefinite blocks has a non-negative product with every
// invariant M ⪰ 0, up to `rounding`.
//
// An invariant matrix is given by √count times its value in each variable, so that norms are those of the upper
// triangle. The blocks are packed upper triangles, one after another.
class BlockMap {
public:
    const std::shared_ptr<const PairOrbits> pairs;
    std::vector<int> orders;     // of the blocks
    std::vector<size_t> starts;  // of each block, and then the end

    BlockMap(std::shared_ptr<const PairOrbits> pairs, const Basis& basis, const Stop& stop);

    void to_blocks(std::span<const double> matrix, std::span<double> blocks, Crew& crew) const;

    // Overwrites `blocks`.
    void from_blocks(std::span<double> blocks, std::span<double> matrix, Crew& crew) const;

    // A bound on the Frobenius norm of the rounding errors in `from_blocks`, those of the map's coefficients included.
    double rounding(std::span<const double> blocks) const;

    // How far a random matrix is from itself after the way there and back, relative to its norm.
    double defect() const;

    // `to_blocks` as a sparse matrix.
    struct Triplets {
        std::vector<int> entries, variables;
        std::vector<double> coefficients;
    };
    Triplets triplets() const;

    Work work() const;  // of either direction

private:
    // The variables between two orbits depend only on the block entries between their columns: a small dense matrix.
    struct Tile {
        int variables, entries;
    };

    // The tiles of one orbit with itself and all later ones.
    struct Strip {
        int first_variable;
        std::vector<Tile> tiles;
        std::vector<uint32_t> entries;     // places in the blocks
        std::vector<double> coefficients;  // tile by tile, a row for each variable
    };

    struct OrbitColumns;

    std::vector<OrbitColumns> sort_columns(const Basis& basis);
    Strip make_strip(int number, const std::vector<OrbitColumns>& columns, const Stop& stop) const;

    std::vector<double> copies_;
    std::vector<Strip> strips_;
    double error_factor_ = 0;
};

}  // namespace bnbstab
