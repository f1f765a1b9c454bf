// The step `sweep`: stable sets are sorted by their first vertex. It reads non-edges only.
#pragma once

#include "../proof.hpp"

namespace checker::steps {

class Sweep {
public:
    Sweep(ScopePointer scope, RecordPointer record) : scope_(std::move(scope)), record_(std::move(record)) {
        rank_ = ranks_in(record_->indices("order", scope_->size(), scope_->size()));
        searched = record_->indices("searched", scope_->size());
        core = record_->indices("core", scope_->size());
        require(strictly_increases(searched) && strictly_increases(core), "\"searched\" and \"core\" must increase");
    }

    // L(v).
    std::vector<int64_t> later_partners(size_t vertex) const {
        Vertices partners;
        scope_->list_non_neighbours(vertex, partners);
        std::vector<int64_t> later;
        for (const Vertex other : partners)
            if (rank_[other] > rank_[vertex] && scope_->weight(other) > 0)
                later.push_back(other);
        return later;
    }

    // The bound on the stable sets that no child covers.
    int64_t rest_bound(Pulse& pulse) const {
        std::vector<bool> in_core(scope_->size());
        for (const int64_t vertex : core)
            in_core[vertex] = true;
        int64_t highest = 0;
        for (size_t vertex = 0; vertex < scope_->size(); ++vertex) {
            if (scope_->weight(vertex) == 0 || std::binary_search(searched.begin(), searched.end(), int64_t(vertex)))
                continue;
            int64_t total = scope_->weight(vertex);
            bool within_core = in_core[vertex];
            for (const int64_t other : later_partners(vertex)) {
                total += scope_->weight(other);
                within_core = within_core && in_core[other];
            }
            pulse.count(scope_->graph().is_complement() ? steps_per_sparse_vertex : scope_->size());
            if (!within_core)
                highest = std::max(highest, total);
        }
        return highest;
    }

    Entries searched;
    Entries core;

private:
    static constexpr size_t steps_per_sparse_vertex = 64;

    ScopePointer scope_;
    RecordPointer record_;
    Vertices rank_;
};

inline Children sweep(Proof& proof, const ScopePointer& scope, const RecordPointer& record) {
    const auto step = std::make_shared<const Sweep>(scope, record);
    proof.add_alternative_later(scope->bytes() + record->bytes(),
                                [step](Pulse& pulse) { return step->rest_bound(pulse); });
    return [scope, step, next = size_t{0}]() mutable {
        if (next == step->searched.size())
            return Child{scope->restricted(step->core), Child::Role::last};
        const int64_t first = step->searched[next++];
        return Child{scope->restricted(step->later_partners(first)), Child::Role::alternative, scope->weight(first)};
    };
}

}  // namespace checker::steps
