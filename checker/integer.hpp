// Exact integers for bounds and multipliers.
#pragma once

#include <array>

#include "fault.hpp"

namespace checker {

// An integer from -2^384 to 2^384 - 1. An operation whose result is outside that range rejects the certificate.
// It is kept in two's complement with one spare limb, which therefore holds nothing but the sign.
class Integer {
public:
    Integer(Int128 value = 0) {
        limbs_.fill(value < 0 ? ~uint64_t{0} : 0);
        limbs_[0] = uint64_t(value);
        limbs_[1] = uint64_t(value >> 64);
    }

    static Integer power_of_two(size_t exponent) {
        Integer power;
        power.limbs_.at(exponent / 64) = uint64_t{1} << exponent % 64;
        return power.checked();
    }

    bool negative() const { return limbs_.back() >> 63; }

    bool operator==(const Integer&) const = default;

    friend std::strong_ordering operator<=>(const Integer& left, const Integer& right) {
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

    Integer& operator+=(const Integer& other) { return add(other, false); }
    Integer& operator-=(const Integer& other) { return add(other, true); }
    friend Integer operator+(Integer left, const Integer& right) { return left += right; }
    friend Integer operator-(Integer left, const Integer& right) { return left -= right; }

    // The product is below 2^447 in absolute value, so it is exact in seven limbs before its range is checked.
    Integer times(int64_t factor) const {
        const uint64_t magnitude = factor < 0 ? -uint64_t(factor) : uint64_t(factor);
        Integer product;
        Unsigned128 carry = 0;
        for (size_t limb = 0; limb < limb_count; ++limb) {
            carry += Unsigned128(limbs_[limb]) * magnitude;
            product.limbs_[limb] = uint64_t(carry);
            carry >>= 64;
        }
        product.checked();
        return factor < 0 ? 0 - product : product;
    }

    friend Integer operator*(const Integer& left, const Integer& right) {
        const Integer magnitude = right.negative() ? 0 - right : right;
        Integer product;
        for (size_t half = 2 * limb_count; half-- > 0;) {
            const auto digit = std::uint32_t(magnitude.limbs_[half / 2] >> half % 2 * 32);
            product = product.times(int64_t{1} << 32) + left.times(digit);
        }
        return right.negative() ? 0 - product : product;
    }

    // The quotient by a positive divisor, rounded down.
    Integer floor_divided(const Integer& divisor) const {
        if (negative())
            return -1 - (-1 - *this).floor_divided(divisor);
        Integer quotient;
        Integer remainder;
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

    std::string text() const {
        if (negative())
            return "-" + (0 - *this).text();
        const Integer tens = floor_divided(10);
        const char digit = char('0' + (*this - tens.times(10)).limbs_[0]);
        return (tens == 0 ? std::string() : tens.text()) + digit;
    }

private:
    static constexpr size_t limb_count = 7;

    Integer& add(const Integer& other, bool negated) {
        Unsigned128 carry = negated;
        for (size_t limb = 0; limb < limb_count; ++limb) {
            carry += Unsigned128(limbs_[limb]) + (negated ? ~other.limbs_[limb] : other.limbs_[limb]);
            limbs_[limb] = uint64_t(carry);
            carry >>= 64;
        }
        return checked();
    }

    Integer& checked() {
        require(limbs_.back() == 0 || limbs_.back() == ~uint64_t{0}, "a number overflows 384 bits");
        return *this;
    }

    std::array<uint64_t, limb_count> limbs_;  // the least significant first
};

inline Integer positive_part(const Integer& value) {
    return value.negative() ? 0 : value;
}

}  // namespace checker
