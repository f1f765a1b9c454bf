#include "common/decimals.hpp"

#include <cmath>

#include "bnbstab/_native/casters.hpp"

namespace bnbstab {
namespace {

nb::tuple as_tuple(Multiples scaled) {
    return nb::make_tuple(std::move(scaled.multiples), scaled.unit.digits, scaled.unit.exponent, scaled.is_rounded);
}

template <class Float>
nb::tuple scale_floats(nb::ndarray<const Float, nb::ndim<1>, nb::device::cpu> weights) {
    std::vector<Decimal> decimals(weights.size());
    for (size_t v = 0; v < decimals.size(); ++v) {
        if (!std::isfinite(weights(v)))
            throw nb::value_error("a weight is not finite");
        decimals[v] = shortest_decimal(weights(v));
    }
    return as_tuple(scale(decimals));
}

nb::tuple round_decimals(const std::vector<uint64_t>& digits, const std::vector<int>& exponents) {
    std::vector<Decimal> decimals(digits.size());
    for (size_t v = 0; v < decimals.size(); ++v)
        decimals[v] = {digits[v], exponents.at(v)};
    return as_tuple(round_up(decimals));
}

void bind(nb::module_& module) {
    module.def("scale_floats", &scale_floats<double>, nb::arg().noconvert());
    module.def("scale_floats", &scale_floats<float>, nb::arg().noconvert());
    module.def("round_decimals", &round_decimals);
}

const Binding binding(bind);

}  // namespace
}  // namespace bnbstab
