#include "bounds/sdp/admm.hpp"

#include <stdexcept>

#include "bounds/sdp/clique_start.hpp"

namespace bnbstab {
namespace {

constexpr double over_relaxation = 1.6;
constexpr int anderson_memory = 10;

// The penalty is looked at every few iterations. Small changes are not worth the acceleration's memory, large ones
// overshoot, and the range is bounded since the dual of a problem with value 0 may vanish.
constexpr int steering_interval = 10;
constexpr double least_change = 1.2, largest_change = 2.5, least_penalty = 1e-3, largest_penalty = 1e4;

// Work beside the two projections: of each variable in an iteration, and of turning a cut into a row.
constexpr Work variable_work = 4, extrapolation_work = 4, cut_work = 300, cut_entry_work = 15;

// A saved cut stands for its whole orbit, of which a subgraph with a smaller group gets a sample of about this size.
constexpr size_t least_images = 4, most_images = 32, images_of_all_cuts = 2000;

double norm_of(const std::vector<double>& values) {
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (size_t p = 0; p < values.size(); ++p)
        squares += values[p] * values[p];
    return std::sqrt(squares);
}

}  // namespace

size_t WarmStart::bytes() const {
    constexpr size_t allocation_overhead = 48;
    size_t total = 2 * primal.size() * sizeof(float) + (pairs ? pairs->bytes() : 0);
    for (const Cut& cut : cuts)
        total += sizeof(Cut) + allocation_overhead + sizeof(Term) * (cut.left.terms.size() + cut.right.terms.size()) +
                 sizeof(Entry) * cut.row.entries.size();
    return total;
}

Admm::Admm(Model model, std::shared_ptr<const BlockMap> blocks)
    : polyhedron(std::move(model)),
      cone(polyhedron.model.order(), std::move(blocks)),
      primal_(polyhedron.metric().size()),
      dual_(primal_),
      variables_(primal_),
      pull_(primal_),
      scratch_(primal_),
      mixed_(primal_),
      penalty_(polyhedron.model.penalty),
      anderson_(anderson_memory) {
    if (cone.map ? cone.map->pairs != polyhedron.model.pairs : !polyhedron.model.pairs->is_trivial())
        throw std::invalid_argument("the blocks do not fit the model");
    for (size_t p = 0; p < pull_.size(); ++p)
        pull_[p] = polyhedron.model.objective[p] / polyhedron.metric()[p];
    work_ = cone.work();
}

void Admm::use_full_precision() {
    if (cone.precision() == Precision::full)
        return;
    cone.set_precision(Precision::full);
    anderson_.reset();
}

void Admm::iterate(int count, const Stop& stop) {
    // Warm multipliers are state that the extrapolation does not see.
    const bool extrapolate = polyhedron.constraints.empty();
    const size_t size = mixed_.size();
    if (!extrapolate)
        anderson_.reset();
    for (int iteration = 0; iteration < count; ++iteration) {
        stop.check();
        step(stop);
        if (extrapolate)
            anderson_.advance(mixed_, scratch_, crew);
        else
            crew.for_ranges(size, [&](size_t begin, size_t end) {
                for (size_t p = begin; p < end; ++p)
                    mixed_[p] += scratch_[p];
            });
        cone.project(mixed_, primal_, crew, stop);
        crew.for_ranges(size, [&](size_t begin, size_t end) {
            for (size_t p = begin; p < end; ++p)
                dual_[p] = mixed_[p] - primal_[p];
        });
        if (++iterations_ % steering_interval == 0)
            steer_penalty();
        work_ += cone.work() + Work(size) * (variable_work + (extrapolate ? extrapolation_work : 0));
    }
}

// Leaves primal + dual in `mixed_`, and the over-relaxed step from there in `scratch_`.
void Admm::step(const Stop& stop) {
    const size_t size = primal_.size();
    const double pull = 1 / penalty_;
    crew.for_ranges(size, [&](size_t begin, size_t end) {
        for (size_t p = begin; p < end; ++p) {
            scratch_[p] = primal_[p] - dual_[p];
            mixed_[p] = primal_[p] + dual_[p];
        }
    });
    polyhedron.to_variables(scratch_, variables_, crew);
    crew.for_ranges(size, [&](size_t begin, size_t end) {
        for (size_t p = begin; p < end; ++p)
            variables_[p] += pull * pull_[p];
    });
    // A projection whose error is not small beside the step makes the iteration cycle.
    work_ += polyhedron.project(variables_, inexactness * step_length_, crew);
    stop.check();
    polyhedron.to_matrix(variables_, scratch_, crew);
    crew.for_ranges(size, [&](size_t begin, size_t end) {
        for (size_t p = begin; p < end; ++p)
            scratch_[p] = over_relaxation * (scratch_[p] - primal_[p]);
    });
    step_length_ = norm_of(scratch_) / over_relaxation;
    residual_ = step_length_ / (1 + norm_of(primal_));
}

void Admm::steer_penalty() {
    const double ratio = norm_of(dual_) / (balance * norm_of(primal_));
    if (ratio > least_change || ratio < 1 / least_change)
        scale_penalty(std::clamp(ratio, 1 / largest_change, largest_change));
}

void Admm::scale_penalty(double factor) {
    const double start = polyhedron.model.penalty;
    const double change = std::clamp(penalty_ * factor, start * least_penalty, start * largest_penalty) / penalty_;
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
    safe_ = make_safe(polyhedron, std::move(slack), penalty_, cone, crew, stop);
    work_ += cone.work() + 3 * variable_work * Work(dual_.size());
    return safe_;
}

double Admm::shift_for(std::span<const double> variables, const Stop& stop) {
    if (variables.size() != variables_.size())
        throw std::invalid_argument("the point does not fit the model");
    std::vector<double> matrix(variables.size());
    polyhedron.to_matrix(variables, matrix, crew);
    const Cone::Factors factors = cone.factor(matrix, crew, stop);
    work_ += cone.work();
    return factors.blocks.empty() ? INFINITY : factors.shift;
}

bool Admm::add_one(Cut cut, double multiplier) {
    const size_t partner = cut.kind == Cut::Kind::split ? cut.left.terms.size() : cut.right.terms.size();
    work_ += cut_work + cut_entry_work * Work((cut.left.terms.size() + 1) * (partner + 1) + cut.row.entries.size());
    return polyhedron.add(std::move(cut), multiplier);
}

int Admm::add(const Cuts& cuts) {
    int added = 0;
    for (const Cut& cut : cuts.items)
        added += add_one(cut, 0);
    return added;
}

double Admm::objective() const {
    const std::vector<double>& objective = polyhedron.model.objective;
    return std::inner_product(objective.begin(), objective.end(), variables_.begin(), 0.0);
}

WarmStart Admm::save() const {
    const auto& pairs = polyhedron.model.pairs;
    WarmStart saved{pairs->order, pairs->is_trivial() ? nullptr : pairs, {}, {}, penalty_, balance, {}, {}};
    saved.primal.resize(primal_.size());
    saved.slack.resize(primal_.size());
    for (size_t p = 0; p < primal_.size(); ++p) {
        const double scale = polyhedron.entry_scale()[p];
        saved.primal[p] = float(primal_[p] / scale);
        saved.slack[p] = float(-penalty_ * dual_[p] * scale / pairs->counts[p]);
    }
    for (size_t c = 0; c < polyhedron.constraints.size(); ++c)
        if (const auto& constraint = polyhedron.constraints[c]; constraint.multiplier > 0 && !constraint.is_equation) {
            saved.cuts.push_back(polyhedron.cut(c));
            saved.multipliers.push_back(penalty_ * constraint.multiplier);
        }
    return saved;
}

void Admm::set_iterate(std::span<const double> primal, std::span<const double> slack) {
    for (size_t p = 0; p < primal_.size(); ++p) {
        const double scale = polyhedron.entry_scale()[p];
        variables_[p] = primal[p];
        primal_[p] = primal[p] * scale;
        dual_[p] = -slack[p] * polyhedron.model.pairs->counts[p] / (penalty_ * scale);
    }
}

// Each variable gets the mean of its entries in the saved matrices.
void Admm::restore(const WarmStart& saved, const Vertices& kept) {
    const PairOrbits& pairs = *polyhedron.model.pairs;
    if (int(kept.size()) != pairs.order - 1 || !std::is_sorted(kept.begin(), kept.end()) ||
        (!kept.empty() && (kept.front() < 0 || kept.back() >= saved.order - 1)))
        throw std::invalid_argument("the warm start does not fit the graph");
    penalty_ = saved.penalty;
    balance = saved.balance;
    std::vector<int> source{0};
    for (int v : kept)
        source.push_back(v + 1);
    const PairOrbits::Index own = pairs.index();
    const PairOrbits::Index theirs = saved.pairs ? saved.pairs->index() : PairOrbits::Index{saved.order, nullptr};
    std::vector<double> primal(pairs.size()), slack(pairs.size());
    for (int i = 0; i < pairs.order; ++i)
        for (int j = i; j < pairs.order; ++j) {
            const size_t to = own(i, j), from = theirs(source[i], source[j]);
            primal[to] += saved.primal[from] / pairs.counts[to];
            slack[to] += saved.slack[from] / pairs.counts[to];
        }
    set_iterate(primal, slack);
    work_ += variable_work * Work(packed_size(pairs.order));
    restore_cuts(saved, kept);
}

void Admm::restore_cuts(const WarmStart& saved, const Vertices& kept) {
    const size_t wanted = std::clamp(images_of_all_cuts / (saved.cuts.size() + 1), least_images, most_images);
    const auto elements = saved.pairs ? saved.pairs->elements(wanted) : std::vector(1, first_vertices(saved.order));
    std::vector<int> position(saved.order - 1, -1), image(position.size());
    for (size_t v = 0; v < kept.size(); ++v)
        position[kept[v]] = int(v);
    for (const Permutation& element : elements) {
        for (size_t v = 0; v < image.size(); ++v)
            image[v] = position[element[v + 1] - 1];
        for (size_t c = 0; c < saved.cuts.size(); ++c)
            add_one(saved.cuts[c].renumbered(image), saved.multipliers[c] / (penalty_ * double(elements.size())));
    }
}

double Admm::start_from_cliques(const Graph& graph, Work budget, const Stop& stop) {
    if (graph.n + 1 != polyhedron.model.order())
        throw std::invalid_argument("the graph does not fit the model");
    const CliqueStart start = bnbstab::start_from_cliques(graph, *polyhedron.model.pairs, budget, stop);
    set_iterate(start.primal, start.slack);
    work_ += start.work;
    return start.value;
}

void Admm::rebalance(double wanted) {
    balance = wanted;
    if (const double ratio = norm_of(dual_) / (balance * norm_of(primal_)); ratio > 0)
        scale_penalty(ratio);
}

void Admm::adopt(std::span<const double> primal, std::span<const double> slack, std::span<const double> multipliers) {
    if (primal.size() != primal_.size() || slack.size() != primal_.size() ||
        multipliers.size() != polyhedron.constraints.size())
        throw std::invalid_argument("the solution does not fit the model");
    set_iterate(primal, slack);
    for (size_t c = 0; c < multipliers.size(); ++c)
        polyhedron.constraints[c].multiplier = multipliers[c];
    polyhedron.scale_multipliers(1 / penalty_);
    residual_ = 0;
}

}  // namespace bnbstab
