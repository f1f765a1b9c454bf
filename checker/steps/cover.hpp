// The step `cover`: a dual solution of a linear program over valid inequalities.
#pragma once

#include "../table.hpp"

namespace checker::steps {

inline Children cover(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const Integer denominator = record->integer("denominator", 1);
    const auto table = std::make_shared<const Table>(record, scope, proof.reader.number());
    proof.add_later(scope->bytes() + record->bytes(), [scope, record, table, denominator](Pulse& pulse) {
        const std::vector<Integer> multipliers = record->wide_array("multipliers", table->size());
        table->check(pulse);
        std::vector<Integer> uncovered;
        uncovered.reserve(scope->size());
        for (const int64_t weight : scope->weights())
            uncovered.push_back(denominator.times(weight));
        Integer total = 0;
        for (size_t index = 0; index < table->size(); ++index) {
            const Row row = (*table)[index];
            total += multipliers[index].times(row.rhs);
            for (size_t term = 0; term < row.vertices.size(); ++term)
                uncovered[row.vertices[term]] -= multipliers[index].times(row.coefficients[term]);
        }
        for (const Integer& rest : uncovered)
            total += positive_part(rest);
        return total.floor_divided(denominator);
    });
    return [table, next = size_t{0}]() mutable -> std::optional<Child> {
        if (next == table->lemma_count())
            return std::nullopt;
        return table->lemma(next++);
    };
}

}  // namespace checker::steps
