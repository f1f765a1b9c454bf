#include "common/decimals.hpp"

#include <cmath>
#include <map>

#include "bnbstab/_native/casters.hpp"

namespace bnbstab {
namespace {

template <class Float>
using Floats = nb::ndarray<const Float, nb::ndim<1>, nb::device::cpu>;

auto as_tuple(Multiples scaled, bool has_negative = false) {
    return std::tuple(std::move(scaled.multiples), scaled.unit.digits, scaled.unit.exponent, scaled.is_rounded,
                      has_negative);
}

template <class Float>
auto scale_floats(Floats<Float> weights) {
    std::vector<Decimal> decimals(weights.size());
    bool has_negative = false;
    for (size_t v = 0; v < decimals.size(); ++v) {
        if (!std::isfinite(weights(v)))
            throw nb::value_error("a weight is not finite");
        decimals[v] = shortest_decimal(weights(v));
        has_negative |= weights(v) < 0;
    }
    return as_tuple(scale(decimals), has_negative);
}

// The exact sum, as a Python integer and its exponent of ten.
template <class Float>
auto sum_floats(Floats<Float> weights, const std::vector<int64_t>& vertices) {
    constexpr int64_t full = int64_t(1) << 62;  // one more term, of 17 digits, still fits
    std::map<int, std::vector<int64_t>, std::greater<>> terms;
    for (int64_t v : vertices) {
        if (size_t(v) >= weights.size())
            throw nb::index_error();
        const Decimal decimal = shortest_decimal(std::abs(weights(v)));
        std::vector<int64_t>& sums = terms[decimal.exponent];
        if (sums.empty() || std::abs(sums.back()) > full)
            sums.push_back(0);
        sums.back() += weights(v) < 0 ? -int64_t(decimal.digits) : int64_t(decimal.digits);
    }
    const nb::int_ ten(10);
    nb::object total = nb::int_(0);
    int exponent = terms.empty() ? 0 : terms.begin()->first;
    for (const auto& [lower, sums] : terms) {
        for (; exponent > lower; --exponent)
            total = total * ten;
        for (int64_t sum : sums)
            total = total + nb::int_(sum);
    }
    return std::pair(nb::int_(total), exponent);
}

auto round_decimals(const std::vector<uint64_t>& digits, const std::vector<int>& exponents) {
    std::vector<Decimal> decimals(digits.size());
    for (size_t v = 0; v < decimals.size(); ++v)
        decimals[v] = {digits[v], exponents.at(v)};
    return as_tuple(round_up(decimals));
}

void bind_decimals(nb::module_& module) {
    module.def("scale_floats", &scale_floats<double>, nb::arg().noconvert());
    module.def("scale_floats", &scale_floats<float>, nb::arg().noconvert());
    module.def("sum_floats", &sum_floats<double>, nb::arg().noconvert(), nb::arg());
    module.def("sum_floats", &sum_floats<float>, nb::arg().noconvert(), nb::arg());
    module.def("round_decimals", &round_decimals);
}

const Binding decimals_binding(bind_decimals);

}  // namespace
}  // namespace bnbstab
