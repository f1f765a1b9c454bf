// Exact integers for bounds and multipliers.
#pragma once

#include <array>

#include "fault.hpp"

namespace checker {

// An integer of 64 (limb_count - 1) bits and a sign. An operation whose result does not fit rejects the certificate.
// It is kept in two's complement with one spare limb, which therefore holds nothing but the sign.
template <size_t limb_count>
class FixedInteger {
public:
    FixedInteger(Int128 value = 0) {
        limbs_.fill(value < 0 ? ~uint64_t{0} : 0);
        limbs_[0] = uint64_t(value);
        limbs_[1] = uint64_t(value >> 64);
    }

    static FixedInteger power_of_two(size_t exponent) {
        FixedInteger power;
        power.limbs_.at(exponent / 64) = uint64_t{1} << exponent % 64;
        return power.checked();
    }

    bool negative() const { return limbs_.back() >> 63; }

    bool operator==(const FixedInteger&) const = default;

    friend std::strong_ordering operator<=>(const FixedInteger& left, const FixedInteger& right) {
        if (left.negative() != right.negative())
            return right.negative() <=> left.negative();
        size_t limb = limb_count - 1;
        while (limb > 0 && left.limbs_[limb] == right.limbs_[limb])
            --limb;
        return left.limbs_[limb] <=> right.limbs_[limb];
    }

    // The value, or the nearer of `low` and `high` if it is not between them.
    Int128 clamped(Int128 low, Int128 high) const {
        if (*this < low)
            return low;
        return *this > high ? high : Int128(Unsigned128(limbs_[1]) << 64 | limbs_[0]);
    }

    FixedInteger& operator+=(const FixedInteger& other) { return add(other, false); }
    FixedInteger& operator-=(const FixedInteger& other) { return add(other, true); }
    friend FixedInteger operator+(FixedInteger left, const FixedInteger& right) { return left += right; }
    friend FixedInteger operator-(FixedInteger left, const FixedInteger& right) { return left -= right; }

    // The spare limb holds the product exactly before its range is checked.
    FixedInteger times(int64_t factor) const {
        const uint64_t magnitude = factor < 0 ? -uint64_t(factor) : uint64_t(factor);
        FixedInteger product;
        Unsigned128 carry = 0;
        for (size_t limb = 0; limb < limb_count; ++limb) {
            carry += Unsigned128(limbs_[limb]) * magnitude;
            product.limbs_[limb] = uint64_t(carry);
            carry >>= 64;
        }
        product.checked();
        return factor < 0 ? 0 - product : product;
    }

    friend FixedInteger operator*(const FixedInteger& left, const FixedInteger& right) {
        const FixedInteger magnitude = right.negative() ? 0 - right : right;
        FixedInteger product;
        for (size_t half = 2 * limb_count; half-- > 0;) {
            const auto digit = std::uint32_t(magnitude.limbs_[half / 2] >> half % 2 * 32);
            product = product.times(int64_t{1} << 32) + left.times(digit);
        }
        return right.negative() ? 0 - product : product;
    }

    // The quotient by a positive divisor, rounded down.
    FixedInteger floor_divided(const FixedInteger& divisor) const {
        if (negative())
            return -1 - (-1 - *this).floor_divided(divisor);
        if (*this <= INT64_MAX && divisor > 0 && divisor <= INT64_MAX)
            return limbs_[0] / divisor.limbs_[0];
        FixedInteger quotient;
        FixedInteger remainder;
        size_t used = limb_count;
        while (used > 0 && limbs_[used - 1] == 0)
            --used;
        for (size_t bit = 64 * used; bit-- > 0;) {
            remainder += remainder;
            remainder.limbs_[0] |= limbs_[bit / 64] >> bit % 64 & 1;
            if (remainder >= divisor) {
                remainder -= divisor;
                quotient.limbs_[bit / 64] |= uint64_t{1} << bit % 64;
            }
        }
        return quotient;
    }

    FixedInteger ceil_divided(const FixedInteger& divisor) const { return 0 - (0 - *this).floor_divided(divisor); }
    FixedInteger modulo(const FixedInteger& divisor) const { return *this - floor_divided(divisor) * divisor; }

    std::string text() const {
        std::string digits;
        for (FixedInteger rest = negative() ? 0 - *this : *this; digits.empty() || rest != 0;) {
            const FixedInteger tens = rest.floor_divided(10);
            digits.insert(digits.begin(), char('0' + (rest - tens.times(10)).limbs_[0]));
            rest = tens;
        }
        return negative() ? "-" + digits : digits;
    }

private:
    FixedInteger& add(const FixedInteger& other, bool negated) {
        Unsigned128 carry = negated;
        for (size_t limb = 0; limb < limb_count; ++limb) {
            carry += Unsigned128(limbs_[limb]) + (negated ? ~other.limbs_[limb] : other.limbs_[limb]);
            limbs_[limb] = uint64_t(carry);
            carry >>= 64;
        }
        return checked();
    }

    FixedInteger& checked() {
        require(limbs_.back() == 0 || limbs_.back() == ~uint64_t{0}, "a number overflows ", 64 * (limb_count - 1),
                " bits");
        return *this;
    }

    std::array<uint64_t, limb_count> limbs_;  // the least significant first
};

using Integer = FixedInteger<7>;  // of 384 bits

inline Integer positive_part(const Integer& value) {
    return value.negative() ? 0 : value;
}

}  // namespace checker
