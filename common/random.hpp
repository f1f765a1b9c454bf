#pragma once

#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace bnbstab {

// SplitMix64. The standard distributions differ between libraries, and one seed must give one tree.
class Random {
public:
    explicit Random(uint64_t seed) : state_(seed * 0xD1342543DE82EF95ULL + 1) {}

    uint64_t next() {
        uint64_t z = state_ += 0x9E3779B97F4A7C15ULL;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL;
        return z ^ (z >> 31);
    }
    int below(size_t count) { return int(((next() >> 32) * count) >> 32); }
    double uniform() { return double((next() >> 11) + 1) * 0x1p-53; }  // in (0, 1]
    double exponential() { return -std::log(uniform()); }

    template <class T>
    void shuffle(std::vector<T>& items) {
        for (size_t i = items.size(); i > 1; --i)
            std::swap(items[i - 1], items[below(i)]);
    }

private:
    uint64_t state_;
};

}  // namespace bnbstab
