#pragma once

#include <algorithm>

namespace bnbstab {

// A mean over about the latest `memory` values.
template <int memory>
class RecentMean {
public:
    void add(double value) {
        count_ = std::min(count_ + 1, memory);
        mean_ += (value - mean_) / count_;
    }
    double value() const { return mean_; }
    int count() const { return count_; }

private:
    int count_ = 0;
    double mean_ = 0;
};

}  // namespace bnbstab
