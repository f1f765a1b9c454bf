#include "exact/reduce/undo.hpp"

#include <stdexcept>

namespace bnbstab {

Vertices lift(int order, const Vertices& chosen, const Undo& undo) {
    const auto require = [](bool condition) {
        if (!condition)
            throw std::invalid_argument("the record of the reductions is damaged");
    };
    require(order >= 0 && undo.size() % 3 == 0);
    // Each vertex that the reductions made has a triple that drops it, which bounds their numbers.
    std::vector<uint8_t> taken(size_t(order) + undo.size() / 3);
    const auto state = [&](int v) -> uint8_t& {
        require(v >= 0 && size_t(v) < taken.size());
        return taken[v];
    };
    for (int v : chosen)
        state(v) = true;
    for (size_t end = undo.size(); end > 0; end -= 3) {
        uint8_t& vertex = state(undo[end - 3]);
        const int witness = undo[end - 2];
        const int action = undo[end - 1];
        require(action >= take_unless_witness && action <= drop_if_witness);
        if (witness == no_witness)
            vertex = true;
        else if (bool(state(witness)) != (action == take_unless_witness))
            vertex = action != drop_if_witness;
    }
    Vertices members;
    for (size_t v = 0; v < taken.size(); ++v)
        if (taken[v])
            members.push_back(int(v));
    require(members.empty() || members.back() < order);
    return members;
}

}  // namespace bnbstab
