// The steps `dual`, `orbit-dual` and `dual-fix`: sums of polynomials that are not negative on any stable set.
#pragma once

#include "../symmetry.hpp"
#include "dual_terms.hpp"

namespace checker::steps {

// What the three steps share. It reads the terms, and stops for each nested proof among them.
class Dual {
public:
    Dual(Proof& proof, ScopePointer dual_scope, const Record& record, bool admits_folded, size_t fixed_count)
        : scope(std::move(dual_scope)),
          p(record.integer("numerator")),
          q(record.integer("denominator", 1)),
          proof_(proof),
          remaining_(record.integer("terms")),
          admits_folded_(admits_folded) {
        require(scope->size() <= max_dual_vertices, "a dual has more than ", max_dual_vertices, " vertices");
        sum = std::make_shared<Quadratic>(scope->size(), fixed_count);
    }

    std::optional<Child> next_lemma() {
        while (table_ == nullptr || next_lemma_ == table_->lemma_count()) {
            if (remaining_ == 0)
                return std::nullopt;
            remaining_ -= 1;
            read_term();
        }
        Child lemma = table_->lemma(next_lemma_++);
        lemma.extra_bytes = 8 * scope->size() * (scope->size() + sum->tangents.size()) + 16 * line_bytes_;
        return lemma;
    }

    // The numerator of the yield, with positive parts taken over the orbits of these automorphisms.
    Integer numerator(const std::vector<Entries>& maps, Pulse& pulse) const {
        Integer total = p.times(sum->constant());
        std::vector<bool> reached(scope->size());
        for (size_t seed = 0; seed < scope->size(); ++seed) {
            Integer orbit_total = 0;
            visit_orbit(int64_t(seed), maps, reached, [&](size_t vertex) {
                orbit_total += q.times(scope->weight(vertex)) + p.times(sum->linear(vertex));
            });
            total += positive_part(orbit_total);
        }
        return total + p * positive_pair_total(maps, pulse);
    }

    const ScopePointer scope;
    const Integer p;
    const Integer q;
    QuadraticPointer sum;  // complete once every job submitted so far is

private:
    Int128 positive_pair_total(const std::vector<Entries>& maps, Pulse& pulse) const {
        const size_t size = scope->size();
        std::vector<bool> reached(size * size);
        std::vector<std::pair<std::uint16_t, std::uint16_t>> pending;
        const auto reach = [&](size_t high, size_t low) {
            if (!reached[high * size + low])
                pending.emplace_back(high, low);
            reached[high * size + low] = true;
        };
        Int128 total = 0;
        Vertices partners;
        for (size_t vertex = 0; vertex < size; ++vertex) {
            scope->list_non_neighbours(vertex, partners);
            for (size_t index = 0; index < partners.size() && size_t(partners[index]) < vertex; ++index) {
                Int128 orbit_total = 0;
                reach(vertex, partners[index]);
                while (!pending.empty()) {
                    const auto [high, low] = pending.back();
                    pending.pop_back();
                    pulse.count(maps.size() + 1);
                    orbit_total += sum->pair(high, low);
                    for (const Entries image : maps)
                        reach(std::max(image[high], image[low]), std::min(image[high], image[low]));
                }
                total += std::max<Int128>(orbit_total, 0);
            }
        }
        return total;
    }

    void read_term() {
        const RecordPointer record = proof_.reader.next(/*skip_payload=*/true);
        const std::string& kind = record->string("term");
        line_bytes_ = record->line_bytes;
        table_ = nullptr;
        next_lemma_ = 0;
        Check job;
        if (kind == "squares") {
            job = squares_term(sum, scope->size(), record);
        } else if (kind == "folded" && admits_folded_) {
            job = folded_term(sum, scope->size(), record);
        } else if (kind == "products") {
            table_ = std::make_shared<Table>(record, scope, proof_.reader.number());
            job = products_term(sum, table_, *record);
        } else if (kind == "splits") {
            job = splits_term(sum, scope, record);
        } else {
            require(kind == "locals", "this step has no term ", quoted(kind));
            job = locals_term(sum, scope, record);
        }
        // A folded term builds a matrix of its own, which may be as large as Q.
        proof_.check_later(record->bytes() + (kind == "folded" ? sum->bytes() : 0), std::move(job));
    }

    Proof& proof_;
    Integer remaining_;
    bool admits_folded_;
    std::shared_ptr<const Table> table_;  // of the current term
    size_t next_lemma_ = 0;
    size_t line_bytes_ = 0;
};

// `record` keeps the maps alive.
inline Children bound_over_orbits(Proof& proof, std::shared_ptr<Dual> step, RecordPointer record,
                                  std::vector<Entries> maps) {
    return [&proof, step, record, maps] {
        std::optional<Child> lemma = step->next_lemma();
        if (!lemma)
            proof.add_in_turn(step->sum->bytes() + record->bytes(), [step, record, maps](Pulse& pulse) {
                return step->numerator(maps, pulse).floor_divided(step->q);
            });
        return lemma;
    };
}

inline Children dual(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    return bound_over_orbits(proof, std::make_shared<Dual>(proof, scope, *record, false, 0), record, {});
}

inline Children orbit_dual(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    constexpr size_t max_maps = 64;
    require(scope->size() > 0, "the scope of an orbit-dual is empty");
    const std::vector<Entries> maps = read_automorphisms(proof, scope, record);
    require(maps.size() <= max_maps, "an orbit-dual has more than ", max_maps, " automorphisms");
    return bound_over_orbits(proof, std::make_shared<Dual>(proof, scope, *record, true, 0), record, maps);
}

// The largest B_v.
inline Integer bound_with_any(const Dual& step, Entries vertices, Pulse& pulse) {
    const Integer numerator = step.numerator({}, pulse);
    Integer highest = 0;
    Vertices partners;
    for (size_t index = 0; index < vertices.size(); ++index) {
        const Quadratic::Tangent& tangent = step.sum->tangents[index];
        Int128 least = Int128(tangent.h[0]) + tangent.h[vertices[index] + 1];
        step.scope->list_non_neighbours(vertices[index], partners);
        for (const Vertex other : partners)
            least += std::min<int64_t>(tangent.h[other + 1], 0);
        highest = std::max(highest, numerator - step.p * (2 * least - tangent.norm));
    }
    return highest.floor_divided(step.q);
}

inline Children dual_fix(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const Entries vertices = record->indices("vertices", scope->size());
    require(!vertices.empty() && strictly_increases(vertices), "\"vertices\" must increase, and may not be empty");
    const auto step = std::make_shared<Dual>(proof, scope, *record, false, vertices.size());
    return [&proof, step, record, vertices] {
        if (std::optional<Child> lemma = step->next_lemma())
            return *lemma;
        proof.add_alternative_in_turn(step->sum->bytes() + record->bytes(), [step, record, vertices](Pulse& pulse) {
            return bound_with_any(*step, vertices, pulse);
        });
        return Child{step->scope->without(vertices), Child::Role::last};
    };
}

}  // namespace checker::steps
