#include "exact/elimination/series.hpp"

#include <algorithm>

namespace bnbstab {
namespace {

// The sum must have room for the result.
void add_product(const Limb* a, size_t a_limbs, const Limb* b, size_t b_limbs, Limb* sum) {
    for (size_t i = 0; i < a_limbs; ++i) {
        uint64_t carry = 0;
        size_t j = 0;
        for (; a[i] && j < b_limbs; ++j, carry >>= 32)
            sum[i + j] = Limb(carry += uint64_t(a[i]) * b[j] + sum[i + j]);
        for (; carry; ++j, carry >>= 32)
            sum[i + j] = Limb(carry += sum[i + j]);
    }
}

}  // namespace

SeriesList::SeriesList(size_t weight_limbs, size_t count_limbs, size_t levels)
    : weight_limbs_(weight_limbs), stride_(weight_limbs + count_limbs), levels_(levels), shifted_(weight_limbs) {}

SeriesList SeriesList::power(std::span<const Limb> weight) {
    Limbs term(weight.begin(), weight.end());
    term.push_back(1);
    SeriesList list(weight.size(), 1, 1);
    list.append({term.data(), 1, term.size(), 1});
    return list;
}

void SeriesList::reserve(size_t series, size_t terms) {
    starts_.reserve(series + 1);
    limbs_.reserve(terms * stride_);
}

size_t SeriesList::append(View a) {
    const size_t start = limbs_.size();
    limbs_.resize(start + a.terms * stride_);
    for (size_t index = 0; index < a.terms; ++index) {
        const Limb* term = a.term(index);
        size_t used = a.count_limbs;
        while (used > used_limbs_ && !term[weight_limbs_ + used - 1])
            --used;
        used_limbs_ = std::max(used_limbs_, used);
        std::copy_n(term, weight_limbs_ + used, &limbs_[start + index * stride_]);
    }
    starts_.push_back(starts_.back() + a.terms);
    return a.terms * stride_;
}

size_t SeriesList::append(View a, View b, View c) {
    if (b.terms < c.terms)
        std::swap(b, c);
    size_t handled = 0;
    for (size_t index = 0; index < c.terms; ++index) {
        a = merge(a, b, c.term(index), c.count_limbs, scratch_[index % 2]);
        handled += a.terms * (stride_ + b.count_limbs * c.count_limbs);
    }
    return handled + append(a);
}

// The heaviest terms of a + b times one term, written to `room`.
SeriesList::View SeriesList::merge(View a, View b, const Limb* factor, size_t factor_limbs, Limbs& room) {
    room.assign(std::min(levels_, a.terms + b.terms) * stride_, 0);
    size_t terms = 0;
    for (size_t i = 0, j = 0; terms < levels_ && (i < a.terms || j < b.terms); ++terms) {
        Limb* term = &room[terms * stride_];
        if (j < b.terms)
            add_weights(b.term(j), factor, weight_limbs_, shifted_.data());
        const int order = j == b.terms   ? 1
                          : i == a.terms ? -1
                                         : compare_weights(a.term(i), shifted_.data(), weight_limbs_);
        if (order >= 0)
            std::copy_n(a.term(i++), weight_limbs_ + a.count_limbs, term);
        if (order <= 0) {
            std::copy(shifted_.begin(), shifted_.end(), term);
            add_product(factor + weight_limbs_, factor_limbs, b.term(j++) + weight_limbs_, b.count_limbs,
                        term + weight_limbs_);
        }
    }
    return {room.data(), terms, stride_, stride_ - weight_limbs_};
}

}  // namespace bnbstab
