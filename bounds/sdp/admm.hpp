#pragma once

#include "bounds/sdp/anderson.hpp"
#include "bounds/sdp/safe_bound.hpp"
#include "common/graph.hpp"

namespace bnbstab {

// An iterate in the model's own units, from which a subgraph's solver can start.
struct WarmStart {
    int order = 0;
    std::vector<float> primal, slack;
    double penalty = 0;
    std::vector<Cut> cuts;
    std::vector<double> multipliers;

    size_t bytes() const;
};

// ADMM between the semidefinite cone and the polyhedron. An iteration is one projection onto each.
class Admm {
public:
    Polyhedron polyhedron;

    // Settings, which may change between calls.
    double balance = 1;      // the penalty steers |dual| / |primal| towards this
    double inexactness = 1;  // of the projection onto the cuts, relative to the last step

    explicit Admm(Model model);

    void set_precision(Precision precision);

    // May throw Stopped, after which only a bound that was already returned is of use.
    void iterate(int count, const Stop& stop);
    const SafeDual& make_safe_dual(const Stop& stop);

    const SafeDual& safe_dual() const { return safe_; }
    double objective() const;  // of an iterate that is not quite feasible, so no bound
    double residual() const { return residual_; }
    double penalty() const { return penalty_; }
    Work work() const { return work_; }
    const std::vector<double>& variables() const { return variables_; }

    WarmStart save() const;

    // `kept` lists, in increasing order, the saved vertices that this model has.
    void restore(const WarmStart& saved, const Vertices& kept);

    // Takes over another solver's solution: packed and unscaled, with one multiplier for each constraint.
    void adopt(std::span<const double> primal, std::span<const double> slack, std::span<const double> multipliers);

private:
    void step(const Stop& stop);
    void steer_penalty();
    void set_entry(int row, int column, double primal, double slack);
    Work projection_work() const;

    std::vector<double> cone_, dual_;  // scaled; the slack matrix is −penalty·dual
    std::vector<double> variables_, pull_, scratch_, mixed_;
    double penalty_, residual_ = 1, step_length_ = 1;
    int iterations_ = 0;
    Work work_ = 0;
    Precision precision_ = Precision::single;
    std::unique_ptr<Spectral> spectral_;
    Anderson anderson_;
    SafeDual safe_;
};

}  // namespace bnbstab
