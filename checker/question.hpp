// A certificate's answer to the question of the stand-alone program, in the weights of its DIMACS file.
#pragma once

#include "check.hpp"
#include "dimacs.hpp"
#include "weights.hpp"

namespace checker {

struct Restrictions {
    std::vector<int64_t> included, excluded;
};

// The vertices that may be in a set with the included ones.
inline std::vector<bool> usable_vertices(const Graph& graph, const Restrictions& restrictions) {
    std::vector<bool> is_usable(graph.size(), true);
    for (const auto* listed : {&restrictions.included, &restrictions.excluded})
        for (const int64_t v : *listed)
            require(v >= 0 && size_t(v) < graph.size(), "an included or excluded vertex is not in the graph");
    for (const int64_t v : restrictions.excluded)
        is_usable[v] = false;
    for (const int64_t v : restrictions.included)
        for (size_t other = 0; other < graph.size(); ++other)
            is_usable[other] = is_usable[other] && !graph.adjacent(v, other);
    for (const int64_t v : restrictions.included)
        require(is_usable[v], "an included vertex is excluded, or adjacent to another");
    return is_usable;
}

template <class Big>
std::string decimal_text(const Big& number, size_t places) {
    if (number.negative())
        return "-" + decimal_text(0 - number, places);
    std::string text = std::string(places, '0') + number.text();
    text.insert(text.size() - places, ".");
    text.erase(text.find_last_not_of('0') + 1);
    text.erase(0, std::min(text.find_first_not_of('0'), text.find('.') - 1));
    return text.ends_with('.') ? text.substr(0, text.size() - 1) : text;
}

template <class Big>
std::pair<std::string, std::string> answer_in(const Instance& instance, const Restrictions& restrictions, int places,
                                              const Record& header, Host& host, size_t threads) {
    const Big scale = power_of_ten<Big>(places);
    std::vector<Big> exact(instance.graph->size(), scale);
    for (const auto& [vertex, weight] : instance.weights) {
        Big number = 0;
        for (const char digit : weight.digits + std::string(weight.exponent + places, '0'))
            number = number.times(10) + (digit - '0');
        exact[vertex] = weight.is_negative ? 0 - number : number;
    }
    const std::vector<bool> is_usable = usable_vertices(*instance.graph, restrictions);
    std::optional<Weighting<Big>> weighting;
    try {
        std::optional<Entries> tops;
        if (header.find("levels") != nullptr && header.integer("version") >= 3)
            tops = header.array("levels", 1, max_entry);
        weighting.emplace(exact, scale, is_usable, tops);
    } catch (const Rejected& fault) {
        throw Located(1, fault);
    }
    const Weights& integers = weighting->integers;
    const Claim claim = check(instance.graph, integers, host, threads);

    // The included vertices count at their exact weight, and the bound limits what the others add.
    auto others = int64_t(claim.upper_bound.clamped(0, max_entry));
    std::vector<bool> is_included(exact.size());
    Big value = 0;
    for (const int64_t v : restrictions.included) {
        if (!is_included[v]) {
            value += exact[v];
            others -= integers[v];
        }
        is_included[v] = true;
    }
    const Big bound = value + weighting->bound(others);
    for (const int64_t v : claim.stable_set)
        if (integers[v] > 0 && !is_included[v])
            value += exact[v];
    return {decimal_text(value, places), decimal_text(bound, places)};
}

// The weight of the certificate's set and its bound, as exact decimals.
inline std::pair<std::string, std::string> answer(const Instance& instance, const Restrictions& restrictions,
                                                  const Record& header, Host& host, size_t threads) {
    constexpr int few_digits = 50;  // with which `Integer` has the bits to spare; the longest weights take 68 limbs
    int places = 0, whole_digits = 1;
    for (const auto& [vertex, weight] : instance.weights) {
        places = std::max(places, -weight.exponent);
        whole_digits = std::max(whole_digits, int(weight.digits.size()) + weight.exponent);
    }
    const auto in_integers = places + whole_digits <= few_digits ? answer_in<Integer> : answer_in<FixedInteger<68>>;
    return in_integers(instance, restrictions, places, header, host, threads);
}

}  // namespace checker
