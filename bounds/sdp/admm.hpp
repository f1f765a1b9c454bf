#pragma once

#include "bounds/sdp/anderson.hpp"
#include "bounds/sdp/safe_bound.hpp"
#include "common/graph.hpp"

namespace bnbstab {

// An iterate in the model's own units, from which a subgraph's solver can start, whatever the group of either.
struct WarmStart {
    int order = 0;
    std::shared_ptr<const PairOrbits> pairs;  // null for the trivial group
    std::vector<float> primal, slack;         // an entry of each variable
    double penalty = 0, balance = 1;
    std::vector<Cut> cuts;
    std::vector<double> multipliers;

    size_t bytes() const;
};

// ADMM between the semidefinite cone and the polyhedron. An iteration is one projection onto each.
class Admm {
public:
    Polyhedron polyhedron;
    Cone cone;
    Crew crew;

    // Settings, which may change between calls.
    double balance = 1;      // the penalty steers |dual| / |primal| towards this
    double inexactness = 1;  // of the projection onto the cuts, relative to the last step

    // `blocks` is null for the trivial group.
    Admm(Model model, std::shared_ptr<const BlockMap> blocks);

    void use_full_precision();

    // May throw Stopped, after which only a bound that was already returned is of use.
    void iterate(int count, const Stop& stop);
    const SafeDual& make_safe_dual(const Stop& stop);

    // A shift that makes the scaled matrix of these variables semidefinite; infinity if none is found.
    double shift_for(std::span<const double> variables, const Stop& stop);

    // Returns how many were new.
    int add(const Cuts& cuts);

    const SafeDual& safe_dual() const { return safe_; }
    double objective() const;  // of an iterate that is not quite feasible, so no bound
    double residual() const { return residual_; }
    double penalty() const { return penalty_; }
    Work work() const { return work_; }
    const std::vector<double>& variables() const { return variables_; }

    // X, n × n, with x on its diagonal.
    template <class T>
    std::vector<T> moments() const {
        const int n = polyhedron.model.order() - 1;
        const PairOrbits::Index index = polyhedron.model.pairs->index();
        std::vector<T> matrix(size_t(n) * n);
        T* entry = matrix.data();
        for (int i = 1; i <= n; ++i)
            for (int j = 1; j <= n; ++j)  // a table has both triangles, and is quickest read row by row
                *entry++ = T(variables_[index.table || i < j ? index(i, j) : index(j, i)]);
        return matrix;
    }

    WarmStart save() const;

    // `kept` lists, in increasing order, the saved vertices that this model has.
    void restore(const WarmStart& saved, const Vertices& kept);

    // For the base model of this graph, before the first iteration. Returns the linear program's value, roughly.
    double start_from_cliques(const Graph& graph, Work budget, const Stop& stop);

    // Sets `balance`, and the penalty to match it at once.
    void rebalance(double wanted);

    // Takes over another solver's solution: an unscaled entry of each variable, and a multiplier for each constraint.
    void adopt(std::span<const double> primal, std::span<const double> slack, std::span<const double> multipliers);

private:
    void step(const Stop& stop);
    void steer_penalty();
    void scale_penalty(double factor);
    void set_iterate(std::span<const double> primal, std::span<const double> slack);
    void restore_cuts(const WarmStart& saved, const Vertices& kept);
    bool add_one(Cut cut, double multiplier);

    std::vector<double> primal_, dual_;  // scaled; the first is in the cone, and the slack matrix is −penalty·dual
    std::vector<double> variables_, pull_, scratch_, mixed_;
    double penalty_, residual_ = 1, step_length_ = 1;
    int iterations_ = 0;
    Work work_ = 0;
    Anderson anderson_;
    SafeDual safe_;
};

}  // namespace bnbstab
