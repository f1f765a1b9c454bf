#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>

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
          size_(stride_ * round_up(rows + 1, padding)),
          data_(static_cast<T*>(::operator new(size_ * sizeof(T), alignment))) {
        clear();
    }

    T* operator[](int row) { return data_.get() + row * stride_; }
    const T* operator[](int row) const { return data_.get() + row * stride_; }
    size_t stride() const { return stride_; }
    bool empty() const { return !data_; }
    void clear() { std::fill_n(data_.get(), size_, T(0)); }

private:
    static constexpr std::align_val_t alignment{64};
    struct Release {
        void operator()(T* data) const { ::operator delete(data, alignment); }
    };

    size_t stride_ = 0, size_ = 0;
    std::unique_ptr<T, Release> data_;
};

}  // namespace bnbstab
