#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>

namespace bnbstab {

// Numbers that start on a cache line, so that kernels may load whole vectors. They are not initialised.
template <class T>
class Aligned {
public:
    Aligned() = default;
    explicit Aligned(size_t size) : size_(size), data_(static_cast<T*>(::operator new(size * sizeof(T), alignment))) {}

    T* data() { return data_.get(); }
    const T* data() const { return data_.get(); }
    size_t size() const { return size_; }
    void clear() { std::fill_n(data(), size_, T(0)); }

private:
    static constexpr std::align_val_t alignment{64};
    struct Release {
        void operator()(T* data) const { ::operator delete(data, alignment); }
    };

    size_t size_ = 0;
    std::unique_ptr<T, Release> data_;
};

}  // namespace bnbstab
