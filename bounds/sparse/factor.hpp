#pragma once

#include "bounds/dense/aligned.hpp"
#include "bounds/dense/crew.hpp"
#include "bounds/sparse/block_writer.hpp"
#include "bounds/sparse/panels.hpp"

namespace bnbstab {

// The upper triangular R and the column g with RᵀR = M and Rᵀg = border, for a sparse symmetric M.
class SparseFactor {
public:
    explicit SparseFactor(std::shared_ptr<const Panels> panels);

    // False when a pivot is not positive.
    bool factorise(const Pattern& pattern, std::span<const double> diagonal, std::span<const double> beside,
                   std::span<const double> border, Crew& crew, const Stop& stop);

    // A number c with sᵀMs + 2 borderᵀs + c ≥ 0 for every s in [−1, 1]ⁿ, in spite of all rounding.
    double safe_corner() const;

    // If the rows are scaled by s and rounded, the entries of their Gram matrix change by linear·s + square in all.
    struct Sizes {
        std::vector<double> column_squares;
        double largest_in_border = 0, linear = 0, square = 0;
    };
    Sizes sizes() const;

    // The rows of [R g] times `scale`.
    void write(double scale, BlockWriter& writer, const Stop& stop) const;

    const Panels& shape() const { return *shape_; }

private:
    const double* row(const Panel& panel, int i) const {
        return entries_.data() + panel.entries_at + i * panel.stride();
    }

    std::shared_ptr<const Panels> shape_;
    Aligned<double> entries_;
};

}  // namespace bnbstab
