#pragma once

#include "bounds/dense/aligned.hpp"

namespace bnbstab {

constexpr int round_up(int value, int multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

// Row-major, zero-filled, and padded so that kernels may touch whole vectors and groups of rows.
template <class T>
class Matrix {
public:
    static constexpr int padding = 16;

    Matrix() = default;
    Matrix(int rows, int columns)
        // An odd number of cache lines a row keeps a column from landing in one cache set.
        : stride_(size_t(round_up(columns + 1, padding)) | size_t(64 / sizeof(T))),
          data_(stride_ * round_up(rows + 1, padding)) {
        clear();
    }

    T* operator[](int row) { return data_.data() + row * stride_; }
    const T* operator[](int row) const { return data_.data() + row * stride_; }
    size_t stride() const { return stride_; }
    bool empty() const { return !data_.data(); }
    void clear() { data_.clear(); }

private:
    size_t stride_ = 0;
    Aligned<T> data_;
};

}  // namespace bnbstab
