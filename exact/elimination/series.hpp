#pragma once

// The heaviest terms of polynomials in which the coefficient of x^w counts the sets of weight w.

#include <cstdint>
#include <span>
#include <vector>

namespace bnbstab {

// Long integers are runs of limbs, the lowest first. Weights are in two's complement, and counts have no sign.
using Limb = uint32_t;
using Limbs = std::vector<Limb>;

inline void add_weights(const Limb* a, const Limb* b, size_t limbs, Limb* sum) {
    uint64_t carry = 0;
    for (size_t i = 0; i < limbs; ++i, carry >>= 32)
        sum[i] = Limb(carry += uint64_t(a[i]) + b[i]);
}

// Positive if `a` is the heavier, and 0 for a tie.
inline int compare_weights(const Limb* a, const Limb* b, size_t limbs) {
    for (size_t i = limbs; i--;)
        if (a[i] != b[i])
            return (i + 1 == limbs ? int32_t(a[i]) > int32_t(b[i]) : a[i] > b[i]) ? 1 : -1;
    return 0;
}

// A list of series. Each is a run of terms, the heaviest first, and a term is a weight followed by its count.
class SeriesList {
public:
    struct View {
        const Limb* first = nullptr;
        size_t terms = 0;
        size_t stride = 0;
        size_t count_limbs = 0;  // the higher ones are 0

        const Limb* term(size_t index) const { return first + index * stride; }
    };

    // Counts must fit in `count_limbs`. A series keeps its `levels` heaviest terms.
    SeriesList(size_t weight_limbs, size_t count_limbs, size_t levels);

    // The list of one series, x^weight.
    static SeriesList power(std::span<const Limb> weight);

    View operator[](size_t index) const {
        return {limbs_.data() + starts_[index] * stride_, starts_[index + 1] - starts_[index], stride_, used_limbs_};
    }

    // Appends a + b c, and returns the number of limbs that it handled.
    size_t append(View a, View b, View c);
    size_t append(View a);

    void reserve(size_t series, size_t terms);
    size_t terms() const { return starts_.back(); }
    size_t used_limbs() const { return used_limbs_; }
    size_t stride() const { return stride_; }
    size_t bytes() const { return limbs_.size() * sizeof(Limb) + starts_.size() * sizeof(size_t); }

private:
    View merge(View a, View b, const Limb* factor, size_t factor_limbs, Limbs& room);

    size_t weight_limbs_;
    size_t stride_;
    size_t levels_;
    size_t used_limbs_ = 1;  // by the largest count
    Limbs limbs_;
    std::vector<size_t> starts_{0};
    Limbs shifted_, scratch_[2];
};

}  // namespace bnbstab
