#pragma once

#include <span>
#include <vector>

#include "bounds/dense/crew.hpp"

namespace bnbstab {

// Anderson acceleration (type II) of the iteration point ← point + step.
class Anderson {
public:
    explicit Anderson(int memory) : memory_(memory) {}

    // Call when the map changes.
    void reset() {
        used_ = next_ = 0;
        started_ = false;
    }

    // Replaces `point` by the next point to evaluate.
    void advance(std::span<double> point, std::span<const double> step, Crew& crew);

private:
    std::vector<double> record(std::span<double> point, std::span<const double> step, int used, Crew& crew);
    std::vector<double> coefficients() const;

    int memory_, used_ = 0, next_ = 0;
    bool started_ = false;
    double last_norm_ = 0;
    std::vector<double> image_, last_image_, gram_, overlap_;
    std::vector<float> last_step_;  // differences need few digits, and this halves the memory traffic
    std::vector<std::vector<float>> step_changes_, image_changes_;
};

}  // namespace bnbstab
