#include "bounds/sdp/admm.hpp"

#include <stdexcept>

namespace bnbstab {
namespace {

constexpr double over_relaxation = 1.6;
constexpr int anderson_memory = 10;

double norm_of(const std::vector<double>& values) {
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (size_t p = 0; p < values.size(); ++p)
        squares += values[p] * values[p];
    return std::sqrt(squares);
}

}  // namespace

size_t WarmStart::bytes() const {
    size_t total = 2 * primal.size() * sizeof(float);
    for (const Cut& cut : cuts)
        total += sizeof(Cut) + 48 + sizeof(Term) * (cut.left.terms.size() + cut.right.terms.size()) +
                 sizeof(Entry) * cut.row.entries.size();
    return total;
}

Admm::Admm(Model model)
    : polyhedron(std::move(model)),
      cone_(polyhedron.metric().size()),
      dual_(cone_),
      variables_(cone_),
      pull_(cone_),
      scratch_(cone_),
      mixed_(cone_),
      penalty_(polyhedron.model.penalty),
      spectral_(make_spectral(polyhedron.model.order, precision_)),
      anderson_(anderson_memory) {
    for (size_t p = 0; p < pull_.size(); ++p)
        pull_[p] = polyhedron.model.objective[p] / polyhedron.metric()[p];
}

void Admm::set_precision(Precision precision) {
    if (precision == precision_)
        return;
    spectral_.reset();
    spectral_ = make_spectral(polyhedron.model.order, precision_ = precision);
    anderson_.reset();
}

void Admm::iterate(int count, const Stop& stop) {
    // Warm multipliers are state that the extrapolation does not see.
    const bool extrapolate = polyhedron.constraints.empty();
    if (!extrapolate)
        anderson_.reset();
    for (int iteration = 0; iteration < count; ++iteration) {
        stop.check();
        step(stop);
        if (extrapolate)
            anderson_.advance(mixed_, scratch_);
        else
            for (size_t p = 0; p < mixed_.size(); ++p)
                mixed_[p] += scratch_[p];
        spectral_->project(mixed_, cone_, stop);
        for (size_t p = 0; p < mixed_.size(); ++p)
            dual_[p] = mixed_[p] - cone_[p];
        if (++iterations_ % 10 == 0)
            steer_penalty();
        work_ += projection_work();
    }
}

// Leaves cone + dual in `mixed_`, and the over-relaxed step from there in `scratch_`.
void Admm::step(const Stop& stop) {
    const size_t size = cone_.size();
    const double pull = 1 / penalty_;
    for (size_t p = 0; p < size; ++p)
        scratch_[p] = cone_[p] - dual_[p], mixed_[p] = cone_[p] + dual_[p];
    polyhedron.to_variables(scratch_, variables_);
    for (size_t p = 0; p < size; ++p)
        variables_[p] += pull * pull_[p];
    // A projection whose error is not small beside the step makes the iteration cycle.
    work_ += polyhedron.project(variables_, inexactness * step_length_);
    stop.check();
    polyhedron.to_matrix(variables_, scratch_);
    for (size_t p = 0; p < size; ++p)
        scratch_[p] = over_relaxation * (scratch_[p] - cone_[p]);
    step_length_ = norm_of(scratch_) / over_relaxation;
    residual_ = step_length_ / (1 + norm_of(cone_));
}

void Admm::steer_penalty() {
    const double ratio = norm_of(dual_) / (balance * norm_of(cone_));
    // Small changes are not worth the acceleration's memory, and the dual of a problem with value 0 may vanish.
    if (!(ratio > 1.2 || ratio < 1 / 1.2))
        return;
    const double start = polyhedron.model.penalty;
    const double change = std::clamp(penalty_ * std::clamp(ratio, 0.4, 2.5), start * 1e-3, start * 1e4) / penalty_;
    if (change == 1)
        return;
    penalty_ *= change;
    for (double& entry : dual_)
        entry /= change;
    polyhedron.scale_multipliers(1 / change);
    anderson_.reset();
}

const SafeDual& Admm::make_safe_dual(const Stop& stop) {
    std::vector<double> slack(dual_.size());
    for (size_t p = 0; p < slack.size(); ++p)
        slack[p] = -penalty_ * dual_[p];
    safe_ = {};
    safe_ = make_safe(polyhedron, std::move(slack), penalty_, *spectral_, stop);
    work_ += projection_work();
    return safe_;
}

double Admm::objective() const {
    const std::vector<double>& objective = polyhedron.model.objective;
    return std::inner_product(objective.begin(), objective.end(), variables_.begin(), 0.0);
}

Work Admm::projection_work() const {
    const Work order = polyhedron.model.order;
    return (order * order * (order + 160) / 13 + 200 * order) * (precision_ == Precision::full ? 2 : 1);
}

WarmStart Admm::save() const {
    const Model& model = polyhedron.model;
    WarmStart saved{model.order, std::vector<float>(cone_.size()), std::vector<float>(cone_.size()), penalty_, {}, {}};
    for (int i = 0; i < model.order; ++i)
        for (int j = i; j < model.order; ++j) {
            const size_t p = model.index(i, j);
            const double scale = model.scale[i] * model.scale[j];
            saved.primal[p] = float(cone_[p] / scale), saved.slack[p] = float(-penalty_ * dual_[p] * scale);
        }
    for (size_t c = 0; c < polyhedron.constraints.size(); ++c)
        if (const auto& constraint = polyhedron.constraints[c]; constraint.multiplier > 0 && !constraint.is_equation)
            saved.cuts.push_back(polyhedron.cut(c)), saved.multipliers.push_back(penalty_ * constraint.multiplier);
    return saved;
}

void Admm::set_entry(int row, int column, double primal, double slack) {
    const Model& model = polyhedron.model;
    const double scale = model.scale[row] * model.scale[column];
    const size_t p = model.index(row, column);
    variables_[p] = primal, cone_[p] = primal * scale, dual_[p] = -slack / (penalty_ * scale);
}

void Admm::restore(const WarmStart& saved, const Vertices& kept) {
    const int order = polyhedron.model.order;
    if (int(kept.size()) != order - 1 || !std::is_sorted(kept.begin(), kept.end()) ||
        (!kept.empty() && (kept.front() < 0 || kept.back() >= saved.order - 1)))
        throw std::invalid_argument("the warm start does not fit the graph");
    penalty_ = saved.penalty;
    std::vector<int> position(saved.order - 1, -1), source{0};
    for (int v : kept)
        position[v] = int(source.size()) - 1, source.push_back(v + 1);
    for (int i = 0; i < order; ++i)
        for (int j = i; j < order; ++j) {
            const size_t p = packed_index(saved.order, source[i], source[j]);
            set_entry(i, j, saved.primal[p], saved.slack[p]);
        }
    for (size_t c = 0; c < saved.cuts.size(); ++c)
        polyhedron.add(saved.cuts[c].restricted(position), saved.multipliers[c] / penalty_);
    work_ += 600 * Work(saved.cuts.size());
}

void Admm::adopt(std::span<const double> primal, std::span<const double> slack, std::span<const double> multipliers) {
    const Model& model = polyhedron.model;
    if (primal.size() != cone_.size() || slack.size() != cone_.size() ||
        multipliers.size() != polyhedron.constraints.size())
        throw std::invalid_argument("the solution does not fit the model");
    for (int i = 0; i < model.order; ++i)
        for (int j = i; j < model.order; ++j)
            set_entry(i, j, primal[model.index(i, j)], slack[model.index(i, j)]);
    for (size_t c = 0; c < multipliers.size(); ++c)
        polyhedron.constraints[c].multiplier = multipliers[c];
    polyhedron.scale_multipliers(1 / penalty_);
    residual_ = 0;
}

}  // namespace bnbstab
