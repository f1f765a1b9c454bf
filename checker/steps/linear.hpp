// The steps `linear` and `fix`: duals over rows that follow from cliques by rounding.
#pragma once

#include "../table.hpp"

namespace checker::steps {

// A payload has fewer than 2^34 numbers and a multiplier is below 2^86, so no sum here passes 2^121.
class LinearDual {
public:
    static constexpr int64_t max_denominator = 1 << 24;

    LinearDual(const Scope& scope, const Record& record, Pulse& pulse)
        : denominator_(record.small_integer("denominator", 1, max_denominator)), counts_(scope.size()) {
        for (const int64_t weight : scope.weights())
            reduced_.push_back(Int128(denominator_) * weight);
        for (Numbers numbers = record.numbers(); !numbers.done();)
            add_row(scope, numbers, pulse);
        for (const Int128 rest : reduced_)
            total_ += std::max<Int128>(rest, 0);
        require(bound() <= max_entry, "the bound is 2^62 or more");
    }

    Int128 bound() const { return total_ / denominator_; }

    // For the stable sets that hold this vertex.
    Int128 bound_with(size_t vertex) const {
        return std::max<Int128>(total_ + std::min<Int128>(reduced_[vertex], 0), 0) / denominator_;
    }

private:
    void add_row(const Scope& scope, Numbers& numbers, Pulse& pulse) {
        Int128 multiplier = Int128(numbers.next()) * denominator_;
        multiplier += numbers.below(denominator_, "the part of a multiplier");
        const int64_t divisor = numbers.next();
        require(divisor >= 1, "a row has the divisor 0");
        const int64_t cliques = numbers.next();
        for (int64_t count = 0; count < cliques; ++count) {
            numbers.positions(scope.size(), clique_);
            require(is_clique(scope, clique_, pulse), "a row rests on vertices that are no clique");
            for (const int64_t vertex : clique_)
                if (counts_[vertex]++ == 0)
                    touched_.push_back(vertex);
        }
        total_ += multiplier * (cliques / divisor);
        for (const int64_t vertex : touched_) {
            reduced_[vertex] -= multiplier * (counts_[vertex] / divisor);
            counts_[vertex] = 0;
        }
        touched_.clear();
    }

    int64_t denominator_;
    Int128 total_ = 0;             // U
    std::vector<Int128> reduced_;  // r
    std::vector<int64_t> counts_;  // of the current row's cliques at each vertex
    std::vector<int64_t> touched_;
    std::vector<int64_t> clique_;
};

inline Children linear(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    proof.add_later(scope->bytes() + record->bytes(),
                    [scope, record](Pulse& pulse) { return LinearDual(*scope, *record, pulse).bound(); });
    return nullptr;
}

inline Children fix(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const Entries removed = record->indices("removed", scope->size());
    require(strictly_increases(removed), "\"removed\" must increase");
    proof.add_alternative_later(scope->bytes() + record->bytes(), [scope, record, removed](Pulse& pulse) {
        const LinearDual dual(*scope, *record, pulse);
        Int128 highest = 0;
        for (const int64_t vertex : removed)
            highest = std::max(highest, dual.bound_with(vertex));
        return highest;
    });
    return only_child(scope->without(removed));
}

}  // namespace checker::steps
