#include "bounds/lowrank/mixing.hpp"

#include "common/isa.hpp"

namespace bnbstab {

BNBSTAB_DECLARE_KERNEL(void move_vertices(Mixing&, std::span<const int>, bool))
BNBSTAB_DECLARE_KERNEL(void read_vertices(const Mixing&, int, int, Reading*))
BNBSTAB_DECLARE_KERNEL(void products_with(const Mixing&, int, std::span<const int>, float*))

void move_vertices(Mixing& state, std::span<const int> vertices, bool calibrates) {
    BNBSTAB_DISPATCH(move_vertices(state, vertices, calibrates));
}

void read_vertices(const Mixing& state, int begin, int end, Reading* readings) {
    BNBSTAB_DISPATCH(read_vertices(state, begin, end, readings));
}

void products_with(const Mixing& state, int vertex, std::span<const int> others, float* products) {
    BNBSTAB_DISPATCH(products_with(state, vertex, others, products));
}

}  // namespace bnbstab
