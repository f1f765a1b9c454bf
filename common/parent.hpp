#pragma once

namespace bnbstab {

// Starts a thread that ends this process once its parent, which has this id, has ended.
void end_with_parent(int parent);

}  // namespace bnbstab
