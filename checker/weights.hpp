// From exact decimal weights to the integer weights of a certificate, and back, for the stand-alone program.
// `Big` is an integer type that holds the weights, as multiples of their last decimal place, with 200 bits to spare.
#pragma once

#include <optional>
#include <tuple>
#include <utility>

#include "graph.hpp"

namespace checker {

template <class Big>
Big power_of_ten(size_t exponent) {
    Big power = 1;
    while (exponent-- > 0)
        power = power.times(10);
    return power;
}

// Big-M weights as small codes.
template <class Big>
class Levels {
public:
    Levels(std::vector<Big> rests, Entries tops) {
        require(!tops.empty() && tops.size() <= max_levels, "its levels do not divide these weights");
        std::vector<std::vector<int64_t>> multiples;
        for (const int64_t top : tops) {
            Big largest = 0;
            for (const Big& rest : rests)
                largest = std::max({largest, rest, 0 - rest});
            require(largest >= top, "its levels do not divide these weights");
            if (multiples.size() + 1 == tops.size()) {
                last_top_ = top;
                last_largest_ = largest;
                break;
            }
            upper_.push_back({nearest(largest, top)});
            multiples.emplace_back();
            for (Big& rest : rests) {
                multiples.back().push_back(small(nearest(rest, upper_.back().size)));
                rest -= upper_.back().size.times(multiples.back().back());
            }
        }
        for (const Big& rest : rests)
            codes.push_back(small(rest.times(last_top_).ceil_divided(last_largest_)));
        for (size_t level = upper_.size(); level-- > 0;)
            add_level(level, multiples[level]);
        sums_of_codes();
        if (!multiples.empty())
            first_multiples_ = std::move(multiples.front());
    }

    // The most that a set weighs if its code is at most this.
    Big bound(Big code) const {
        if (!upper_.empty()) {
            Big affordable = 0;
            for (size_t v = 0; v < codes.size(); ++v)
                if (first_multiples_[v] > 0)
                    affordable = std::max(affordable, code.times(first_multiples_[v]).floor_divided(codes[v]));
            code = std::min(code, affordable.times(upper_[0].base()) + upper_[0].positive);
        }
        return stands_for(code, 0).floor_divided(last_top_);
    }

    Weights codes;

private:
    static constexpr size_t max_levels = 62;

    struct Level {
        Big size;                            // M
        int64_t negative = 0, positive = 0;  // A and Z

        int64_t base() const { return positive - negative + 1; }
    };

    // `codes` are those of the next level, and become those of this one.
    void add_level(size_t number, const std::vector<int64_t>& multiples) {
        Level& level = upper_[number];
        std::tie(level.negative, level.positive) = sums_of_codes();
        const Big span = stands_for(level.positive, number + 1) - stands_for(level.negative, number + 1);
        require(span < level.size.times(last_top_), "its levels do not divide these weights");
        for (size_t v = 0; v < codes.size(); ++v)
            codes[v] = small(Int128(multiples[v]) * level.base() + codes[v]);
    }

    std::pair<int64_t, int64_t> sums_of_codes() const {
        Int128 negative = 0, positive = 0;
        for (const int64_t code : codes)
            (code < 0 ? negative : positive) += code;
        small(positive - negative);
        return {int64_t(negative), int64_t(positive)};
    }

    // Times the last level's top, which makes it whole.
    Big stands_for(Big code, size_t first_level) const {
        Big weight = 0;
        for (const Level& level : std::span(upper_).subspan(first_level)) {
            const Big multiple = (code - level.negative).floor_divided(level.base());
            weight += multiple * level.size;
            code -= multiple.times(level.base());
        }
        return weight.times(last_top_) + code * last_largest_;
    }

    static Big nearest(const Big& dividend, const Big& divisor) {
        return (dividend + dividend + divisor).floor_divided(divisor + divisor);
    }

    static int64_t small(const Big& number) {
        require(number >= -max_entry && number <= max_entry, "the codes of its levels sum to 2^62 or more");
        return int64_t(number.clamped(-max_entry, max_entry));
    }

    std::vector<Level> upper_;
    std::vector<int64_t> first_multiples_;
    int64_t last_top_ = 1;
    Big last_largest_;
};

template <class Big>
class Weighting {
public:
    // `exact` counts in 1 / `scale`. A vertex that is not used gets 0. `tops` are the header's levels, if it has any.
    Weighting(std::vector<Big> exact, const Big& scale, const std::vector<bool>& is_used, std::optional<Entries> tops) {
        Big total = 0;
        for (Big& weight : exact)
            total += weight = std::max<Big>(weight, 0);
        const auto fits = [&] { return total <= unit_.times(max_entry); };
        if (unit_ = common_factor(exact, scale); !fits())
            unit_ = common_factor(exact, 0);
        const bool has_levels = !fits() && tops;
        if (!fits() && !tops)
            unit_ = step_of_rounding(exact);
        for (size_t v = 0; v < exact.size(); ++v)
            exact[v] = is_used[v] ? exact[v] : 0;
        if (has_levels)
            unit_ = common_factor(exact, scale);
        for (Big& weight : exact)
            weight = weight.ceil_divided(unit_);
        if (has_levels) {
            integers = levels_.emplace(std::move(exact), *tops).codes;
            return;
        }
        total = 0;
        for (const Big& weight : exact) {
            require((total += weight) <= max_entry, "the integer weights sum to 2^62 or more");
            integers.push_back(int64_t(weight.clamped(0, max_entry)));
        }
    }

    // The most that a set weighs, in 1 / `scale`, if its integers sum to at most this.
    Big bound(int64_t integer) const { return unit_ * (levels_ ? levels_->bound(integer) : Big(integer)); }

    Weights integers;

private:
    static constexpr size_t significant_digits = 19, summed_digits = 28;
    static constexpr int64_t steps_a_vertex = 1'500'000'000'000, least_vertices = 1000, most_vertices = 1'000'000;

    static Big common_factor(const std::vector<Big>& numbers, Big factor) {
        for (Big number : numbers)
            while (factor != 1 && number != 0)
                factor = std::exchange(number, factor.modulo(number));
        return factor;
    }

    // Also rounds the weights up to their significant digits.
    static Big step_of_rounding(std::vector<Big>& weights) {
        const auto last_place = [](const Big& weight, size_t digits) {
            Big place = 1;
            for (Big above = power_of_ten<Big>(digits); above <= weight; above = above.times(10))
                place = place.times(10);
            return place;
        };
        for (Big& weight : weights) {
            const Big place = last_place(weight, significant_digits);
            weight = weight.ceil_divided(place) * place;
        }
        const Big place = last_place(*std::max_element(weights.begin(), weights.end()), summed_digits);
        Big total = 0, step = 1;
        for (const Big& weight : weights)
            total += weight.ceil_divided(place);
        const int64_t steps = steps_a_vertex * std::clamp<int64_t>(weights.size(), least_vertices, most_vertices);
        const Big most = (total * place).floor_divided(steps);
        while (step.times(10) <= most)
            step = step.times(10);
        return step.times(step.times(5) <= most ? 5 : step.times(2) <= most ? 2 : 1);
    }

    Big unit_;
    std::optional<Levels<Big>> levels_;
};

}  // namespace checker
