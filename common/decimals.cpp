#include "common/decimals.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <climits>
#include <numeric>
#include <optional>

#include "common/platform.hpp"

namespace bnbstab {
namespace {

using Wide = platform::Unsigned128;

constexpr Wide max_total = (Wide(1) << 62) - 1;
constexpr int wide_digits = 38;
// Weights are compared at this many digits below the largest, at which 10^10 of them can still be summed.
constexpr int working_digits = 28;
// The sum spans at least this many steps for each vertex: 1e12 for the tolerance, and a margin for reporting in floats.
constexpr uint64_t steps_per_vertex = 1'500'000'000'000;
// Up to the first count the grid is as fine as doubles, in which bounds are computed. At the second it fills 62 bits.
constexpr size_t fewest_vertices = 1'000;
constexpr size_t most_vertices = 1'000'000;

constexpr auto powers_of_ten = [] {
    std::array<Wide, wide_digits + 1> powers{1};
    for (int k = 1; k <= wide_digits; ++k)
        powers[k] = 10 * powers[k - 1];
    return powers;
}();

int digit_count(Wide number) {
    return int(std::upper_bound(powers_of_ten.begin(), powers_of_ten.end(), number) - powers_of_ten.begin());
}

Wide quotient_up(Wide dividend, Wide divisor) {
    return (dividend + divisor - 1) / divisor;
}

// The weight in units of 10^exponent, rounded up.
Wide in_units(Decimal weight, int exponent) {
    const int shift = weight.exponent - exponent;
    if (weight.digits == 0)
        return 0;
    if (shift >= 0)
        return weight.digits * powers_of_ten[shift];
    return quotient_up(weight.digits, powers_of_ten[std::min(-shift, wide_digits)]);
}

// The least k with every weight below 10^k.
int magnitude(std::span<const Decimal> weights) {
    int largest = INT_MIN;
    for (const Decimal weight : weights)
        if (weight.digits)
            largest = std::max(largest, weight.exponent + digit_count(weight.digits));
    return largest;
}

std::optional<Multiples> exact_multiples(std::span<const Decimal> weights) {
    Decimal unit{0, INT_MAX};
    for (const Decimal weight : weights)
        if (weight.digits && weight.exponent < unit.exponent)
            unit = weight;
    if (unit.digits == 0)
        return Multiples{std::vector<Weight>(weights.size()), {1, 0}, false};
    if (magnitude(weights) - unit.exponent > wide_digits)  // the common factor has at most 19 of those digits
        return std::nullopt;
    for (size_t v = 0; v < weights.size() && unit.digits > 1; ++v)
        unit.digits = std::gcd(unit.digits, uint64_t(in_units(weights[v], unit.exponent) % unit.digits));
    Multiples result{{}, unit, false};
    result.multiples.reserve(weights.size());
    Wide total = 0;
    for (const Decimal weight : weights) {
        const Wide multiple = in_units(weight, unit.exponent) / unit.digits;
        total += multiple;
        if (total > max_total)
            return std::nullopt;
        result.multiples.push_back(Weight(multiple));
    }
    return result;
}

template <class Float>
Decimal shortest(Float number) {
    if (number <= 0)
        return {};
    char text[32];  // as in 1.2345678901234567e-308
    const char* end = std::to_chars(text, std::end(text), number, std::chars_format::scientific).ptr;
    Decimal decimal;
    int places = -1;
    const char* at = text;
    for (; *at != 'e'; ++at)
        if (*at != '.') {
            decimal.digits = 10 * decimal.digits + uint64_t(*at - '0');
            ++places;
        }
    std::from_chars(at + (at[1] == '+' ? 2 : 1), end, decimal.exponent);
    decimal.exponent -= places;
    return decimal;
}

}  // namespace

Decimal shortest_decimal(double number) {
    return shortest(number);
}
Decimal shortest_decimal(float number) {
    return shortest(number);
}

Multiples scale(std::span<const Decimal> weights) {
    std::optional<Multiples> exact = exact_multiples(weights);
    return exact ? std::move(*exact) : round_up(weights);
}

Multiples round_up(std::span<const Decimal> weights) {
    const int exponent = magnitude(weights) - working_digits;
    Wide total = 0;
    for (const Decimal weight : weights)
        total += in_units(weight, exponent);
    const Wide widest = total / (steps_per_vertex * std::clamp(weights.size(), fewest_vertices, most_vertices));
    const int zeros = digit_count(widest) - 1;
    const Wide first_digit = widest / powers_of_ten[zeros];
    const uint64_t leading = first_digit >= 5 ? 5 : first_digit >= 2 ? 2 : 1;
    Multiples result{{}, {leading, exponent + zeros}, true};
    result.multiples.reserve(weights.size());
    for (const Decimal weight : weights)
        result.multiples.push_back(Weight(quotient_up(in_units(weight, exponent), leading * powers_of_ten[zeros])));
    return result;
}

}  // namespace bnbstab
