#include "common/parent.hpp"

#include <cstdlib>
#include <thread>

#include "common/platform.hpp"

namespace bnbstab {

void end_with_parent(int parent) {
    std::thread([parent] {
        platform::wait_for_parent(parent);
        std::_Exit(EXIT_FAILURE);
    }).detach();
}

}  // namespace bnbstab
