// The step `total`: no stable set weighs more than all vertices.
#pragma once

#include "../proof.hpp"

namespace checker::steps {

inline Children total(Proof& proof, const ScopePointer& scope, const RecordPointer&) {
    proof.add(scope->total_weight());
    return nullptr;
}

}  // namespace checker::steps
