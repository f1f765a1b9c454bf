#include "bounds/sparse/factor.hpp"

#include <cmath>
#include <limits>

#include "common/isa.hpp"

namespace bnbstab {

BNBSTAB_DECLARE_KERNEL(bool eliminate_panels(const Panels&, double*, Crew&, const Stop&))

namespace {

constexpr size_t overhang = 2 * Panel::padding;  // the kernel reads a little past a row, and drops what it makes of it

}  // namespace

SparseFactor::SparseFactor(std::shared_ptr<const Panels> panels)
    : shape_(std::move(panels)), entries_(size_t(shape_->entries) + overhang) {
    std::fill_n(entries_.data() + shape_->entries, overhang, 0.0);
}

bool SparseFactor::factorise(const Pattern& pattern, std::span<const double> diagonal, std::span<const double> beside,
                             std::span<const double> border, Crew& crew, const Stop& stop) {
    const Panels& shape = *shape_;
    Vertices position(pattern.order() + 1);
    for (const Panel& panel : shape.panels) {
        if (panel.rows == Panel::max_rows)
            stop.check();
        double* row = entries_.data() + panel.entries_at;
        std::fill_n(row, panel.rows * panel.stride(), 0.0);
        for (int at = 0; const int column : shape.columns_of(panel))
            position[column] = at++;
        for (int i = 0; i < panel.rows; ++i, row += panel.stride()) {
            const int source = shape.order[panel.first + i];
            row[i] = diagonal[source];
            row[panel.width - 1] = border[source];
            for (int64_t entry = pattern.starts[source]; entry < pattern.starts[source + 1]; ++entry)
                if (const int column = shape.place[pattern.columns[entry]]; column > panel.first + i)
                    row[position[column]] = beside[entry];
        }
    }
    return BNBSTAB_DISPATCH(eliminate_panels(shape, entries_.data(), crew, stop));
}

// With F = [R g], each entry of FᵀF is within γ (|F|ᵀ|F|) of the matrix's, for any order of summation and with or
// without fused operations (Higham, "Accuracy and stability of numerical algorithms", 10.1). On y = (s, 1) these errors
// add up to at most γ times the squares of the rows' absolute sums, and ‖Fy‖² ≥ 0.
double SparseFactor::safe_corner() const {
    double corner = 0, squared_sums = 0;
    for (const Panel& panel : shape_->panels)
        for (int i = 0; i < panel.rows; ++i) {
            const double* entries = row(panel, i);
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (int j = i; j < panel.width; ++j)
                sum += std::abs(entries[j]);
            squared_sums += sum * sum;
            corner += entries[panel.width - 1] * entries[panel.width - 1];
        }
    // Four times γ, which also covers the sums above. Below `huge`, all that underflows is less than 1 / huge.
    const double gamma = 2 * double(shape_->order.size() + 4) * std::numeric_limits<double>::epsilon();
    constexpr double huge = 1e60;
    return squared_sums < huge ? corner + gamma * squared_sums + 1 / huge : INFINITY;
}

SparseFactor::Sizes SparseFactor::sizes() const {
    Sizes sizes{std::vector<double>(shape_->order.size() + 1)};
    for (const Panel& panel : shape_->panels) {
        const auto columns = shape_->columns_of(panel);
        for (int i = 0; i < panel.rows; ++i) {
            const double *entries = row(panel, i), length = panel.width - i;
            for (int j = i; j < panel.width; ++j) {
                sizes.column_squares[columns[j]] += entries[j] * entries[j];
                sizes.linear += length * std::abs(entries[j]);
            }
            sizes.square += length * length / 4;
            sizes.largest_in_border = std::max(sizes.largest_in_border, std::abs(entries[panel.width - 1]));
        }
    }
    sizes.column_squares.pop_back();
    return sizes;
}

void SparseFactor::write(double scale, BlockWriter& writer, const Stop& stop) const {
    for (const Panel& panel : shape_->panels) {
        if (panel.rows == Panel::max_rows)
            stop.check();
        writer.begin_block(shape_->columns_of(panel).first(panel.width - 1), panel.rows, 0);
        for (int i = 0; i < panel.rows; ++i)
            for (int j = i; j < panel.width; ++j)
                writer.entry(scale * row(panel, i)[j]);
    }
}

}  // namespace bnbstab
