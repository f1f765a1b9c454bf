#include "exact/proof/tree_log.hpp"

namespace bnbstab {

Bytes TreeLog::records(const Graph& graph, Weight bound, std::span<const Subproblem> children) const {
    Bytes list;
    for (const Subproblem& child : children) {
        put_number(list, graph.weight_of(child.taken));
        put_number(list, child.free.size());
        int next = 0;
        for (int v : child.free) {
            put_number(list, v - next);
            next = v + 1;
        }
    }
    Bytes records;
    RecordWriter(records, "tree").integer("bound", bound).finish(list);
    records += "{\"payload\":" + std::to_string(program_.size()) + "}\n";
    records += program_;
    return records;
}

}  // namespace bnbstab
