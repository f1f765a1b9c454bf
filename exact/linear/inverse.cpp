#include "exact/linear/inverse.hpp"

#include <algorithm>

#include "common/isa.hpp"

namespace bnbstab {

BNBSTAB_DECLARE_KERNEL(double dot_lines(const double*, const double*, int))
BNBSTAB_DECLARE_KERNEL(void add_line(double*, const double*, double, int))
BNBSTAB_DECLARE_KERNEL(double dot_and_subtract_line(double*, const double*, double, int))

void Inverse::reserve(int order) {
    if (order <= stride_ * block)
        return;
    const int wider = ((order + order / 8) / block + 1) | 1;  // odd, so that a column does not crowd a few cache sets
    std::vector<Block> moved;
    moved.reserve(size_t(wider) * wider * block);
    for (int row = 0; row < order_; ++row) {
        moved.insert(moved.end(), blocks_.begin() + size_t(row) * stride_, blocks_.begin() + size_t(row + 1) * stride_);
        moved.resize(size_t(row + 1) * wider);
    }
    blocks_ = std::move(moved);
    stride_ = wider;
}

void Inverse::grow() {
    reserve(order_ + 1);
    blocks_.reserve(size_t(stride_) * stride_ * block);  // a copy has no room to spare
    blocks_.resize(size_t(++order_) * stride_);
}

void Inverse::shrink(int row, int column) {
    const int last = --order_;
    if (row != last)
        std::copy_n(&blocks_[size_t(last) * stride_], stride_, &blocks_[size_t(row) * stride_]);
    blocks_.resize(size_t(order_) * stride_);
    for (int other = 0; other < order_; ++other) {
        (*this)[other][column] = (*this)[other][last];
        (*this)[other][last] = 0;
    }
}

double Inverse::dot(int row, const double* line) const {
    return BNBSTAB_DISPATCH(dot_lines((*this)[row], line, used_blocks() * block));
}

void Inverse::add_row_to(double* line, int row, double factor) const {
    BNBSTAB_DISPATCH(add_line(line, (*this)[row], factor, used_blocks() * block));
}

double Inverse::dot_and_subtract(int row, const double* line, double factor) {
    return BNBSTAB_DISPATCH(dot_and_subtract_line((*this)[row], line, factor, used_blocks() * block));
}

}  // namespace bnbstab
