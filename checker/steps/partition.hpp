// The step `partition`: the bounds of disjoint parts add up.
#pragma once

#include "../proof.hpp"

namespace checker::steps {

inline Children partition(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const Entries labels = record->array("part", -1, int64_t(scope->size()) - 1, scope->size());
    std::vector<std::vector<int64_t>> parts;
    Int128 unlabelled_weight = 0;
    for (size_t position = 0; position < labels.size(); ++position) {
        if (labels[position] < 0) {
            unlabelled_weight += scope->weight(position);
        } else {
            parts.resize(std::max<size_t>(parts.size(), labels[position] + 1));
            parts[labels[position]].push_back(int64_t(position));
        }
    }
    for (const auto& part : parts)
        require(!part.empty(), "a part is empty");
    proof.add(unlabelled_weight);
    if (parts.empty())
        return nullptr;
    return [scope, parts = std::move(parts), next = size_t{0}]() mutable {
        const ScopePointer part = scope->restricted(parts[next++]);
        return Child{part, next == parts.size() ? Child::Role::last : Child::Role::summand};
    };
}

}  // namespace checker::steps
