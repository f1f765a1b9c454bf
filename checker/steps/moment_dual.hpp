// The step `moment-dual`: squares of polynomials whose monomials are given sets of vertices.
#pragma once

#include <array>
#include <map>

#include "../symmetry.hpp"
#include "dual_terms.hpp"

namespace checker::steps {

// A polynomial in s with s_i^2 = s_i, without the monomials that hold an edge.
class Monomials {
public:
    static constexpr size_t max_set = 8, max_coordinates = 4096;
    static constexpr std::uint16_t none = UINT16_MAX;
    using Set = std::array<std::uint16_t, 2 * max_set>;  // increasing, and then `none`

    static Set set_of(Entries members) {
        Set set;
        set.fill(none);
        std::copy(members.begin(), members.end(), set.begin());
        return set;
    }

    // `basis` starts with the empty set, whose square is left out.
    Monomials(const Scope& scope, const std::vector<Set>& basis, Quadratic& sum, Pulse& pulse) {
        for (size_t i = 1; i < basis.size(); ++i) {
            pulse.count(max_set * i);
            for (size_t j = 0; j <= i; ++j) {
                Set both = set_of({});
                const auto end = std::set_union(basis[i].begin(), end_of(basis[i]), basis[j].begin(), end_of(basis[j]),
                                                both.begin());
                if (is_stable(scope, {both.begin(), end}))
                    coefficients_[both] += sum.at(i, j);
            }
        }
    }

    // The sum over the classes of the positive part of q w + p c. It uses the polynomial up.
    Integer gains(const Scope& scope, const std::vector<Entries>& maps, const Integer& p, const Integer& q,
                  Pulse& pulse) {
        Integer total = 0;
        std::vector<std::pair<Set, Int128>> pending;
        const auto reach = [&](Set set) {
            if (const auto node = coefficients_.extract(set))
                pending.emplace_back(set, node.mapped());
        };
        const std::vector<std::vector<int64_t>> moves = with_inverses(maps);
        while (!coefficients_.empty()) {
            Integer gain = 0;
            for (reach(coefficients_.begin()->first); !pending.empty();) {
                const auto [set, coefficient] = pending.back();
                pending.pop_back();
                pulse.count(max_set * (moves.size() + 1));
                gain += p * coefficient + q.times(set[1] == none ? scope.weight(set[0]) : 0);
                for (const std::vector<int64_t>& move : moves)
                    reach(image_of(set, move));
            }
            total += positive_part(gain);
        }
        return total;
    }

private:
    static Set::const_iterator end_of(const Set& set) { return std::find(set.begin(), set.end(), none); }

    static bool is_stable(const Scope& scope, std::span<const std::uint16_t> members) {
        for (size_t i = 0; i < members.size(); ++i)
            for (size_t j = 0; j < i; ++j)
                if (scope.adjacent(members[i], members[j]))
                    return false;
        return true;
    }

    static Set image_of(Set set, const std::vector<int64_t>& move) {
        for (std::uint16_t& member : set)
            member = member == none ? none : std::uint16_t(move[member]);
        std::sort(set.begin(), set.end());
        return set;
    }

    static std::vector<std::vector<int64_t>> with_inverses(const std::vector<Entries>& maps) {
        std::vector<std::vector<int64_t>> moves;
        for (const Entries image : maps) {
            moves.emplace_back(image.begin(), image.end());
            std::vector<int64_t>& inverse = moves.emplace_back(image.size());
            for (size_t vertex = 0; vertex < image.size(); ++vertex)
                inverse[image[vertex]] = int64_t(vertex);
        }
        return moves;
    }

    std::map<Set, Int128> coefficients_;
};

// The empty set, each vertex, and the listed sets.
inline std::vector<Monomials::Set> read_basis(const Scope& scope, const Record& record) {
    const Entries members = record.indices("members", scope.size());
    const Entries sizes = record.array("sizes", 2, Monomials::max_set);
    const std::vector<size_t> starts = run_starts(sizes, members.size());
    require(scope.size() + sizes.size() < Monomials::max_coordinates, "a moment-dual has more than ",
            Monomials::max_coordinates, " coordinates");
    std::vector<Monomials::Set> basis{Monomials::set_of({})};
    for (int64_t vertex = 0; vertex < int64_t(scope.size()); ++vertex)
        basis.push_back(Monomials::set_of({&vertex, 1}));
    for (size_t index = 0; index < sizes.size(); ++index) {
        const Entries set = members.subspan(starts[index], sizes[index]);
        require(strictly_increases(set), "the members of a set must increase");
        basis.push_back(Monomials::set_of(set));
    }
    return basis;
}

inline Children moment_dual(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    constexpr size_t max_maps = 64;
    require(scope->size() > 0, "the scope of a moment-dual is empty");
    const Integer p = record->integer("numerator");
    const Integer q = record->integer("denominator", 1);
    const std::vector<Monomials::Set> basis = read_basis(*scope, *record);
    const std::vector<Entries> maps = read_automorphisms(proof, scope, record);
    require(maps.size() <= max_maps, "a moment-dual has more than ", max_maps, " automorphisms");
    const auto sum = std::make_shared<Quadratic>(basis.size() - 1, 0);
    for (Integer left = record->integer("terms"); left > 0; left -= 1) {
        const RecordPointer term = proof.reader.next(/*skip_payload=*/true);
        const std::string& kind = term->string("term");
        require(kind == "squares" || kind == "folded", "this step has no term ", quoted(kind));
        const auto read = kind == "squares" ? squares_term : folded_term;
        proof.check_later(term->bytes() + (kind == "folded" ? sum->bytes() : 0), read(sum, basis.size() - 1, term));
    }
    proof.add_in_turn(sum->bytes() + record->bytes(), [=, keeps_maps = record](Pulse& pulse) {
        const Integer gains = Monomials(*scope, basis, *sum, pulse).gains(*scope, maps, p, q, pulse);
        return (p.times(sum->constant()) + gains).floor_divided(q);
    });
    return nullptr;
}

}  // namespace checker::steps
