#include "exact/linear/branching.hpp"

#include <cmath>

namespace bnbstab {
namespace {

constexpr double least_fraction = 1e-4;
constexpr double least_fall = 1e-4;  // as a share of the gap, so that a product still ranks by its other factor
constexpr int trial_pivots = 30;
constexpr int max_trials = 40;
constexpr int fruitless_trials = 12;  // in a row, after which a better vertex is unlikely
constexpr Work candidate_work = 40;

}  // namespace

void Brancher::learn(int vertex, bool is_taken, double value, double fall) {
    const double distance = is_taken ? 1 - value : value;
    if (distance < least_fraction || !std::isfinite(fall))
        return;
    costs_[vertex][is_taken].add(std::max(fall, 0.0) / distance);
    typical_costs_[is_taken].add(std::max(fall, 0.0) / distance);
}

double Brancher::expected_fall(int vertex, bool is_taken, double value) const {
    const auto& own = costs_[vertex][is_taken];
    const double cost = own.count() ? own.value() : typical_costs_[is_taken].value();
    return cost * (is_taken ? 1 - value : value);
}

double Brancher::try_child(const Program& program, int vertex, bool is_taken, double gap) {
    Program child = program.copy();
    if (is_taken)
        child.take(vertex);
    else
        child.drop(vertex);
    child.solve(program.objective() - gap, trial_pivots);
    return program.objective() - child.objective();
}

Brancher::Decision Brancher::decide(const Program& program, Workspace& workspace, double gap, double allowance) {
    // Dropping a vertex is the weak side, which decides the size of the tree, so it counts twice.
    const auto score = [&](const Decision& decision) {
        const double dropping = std::clamp(decision.falls[0] / gap, least_fall, 1.0);
        return dropping * dropping * std::clamp(decision.falls[1] / gap, least_fall, 1.0);
    };
    const std::vector<double> point = program.point();
    std::vector<std::pair<double, Decision>> candidates;
    Decision best;
    for (int v = 0; v < int(point.size()); ++v) {
        if (program.choices()[v] != Choice::free)
            continue;
        const double value = point[v];
        if (best.vertex < 0 || value > best.value)
            best = {v, value};  // in case rounding errors have left nothing fractional
        if (!(value > least_fraction && value < 1 - least_fraction))
            continue;
        const Decision decision{v, value, {expected_fall(v, false, value), expected_fall(v, true, value)}};
        // Until something is learnt, vertices with many neighbours go first.
        const double promise =
            typical_costs_[0].count() ? score(decision) : value * (1 - value) * workspace.graph.degree(v);
        candidates.push_back({promise, decision});
    }
    workspace.work += candidate_work * Work(candidates.size()) + 2 * Work(point.size());
    if (candidates.empty())
        return best;
    std::stable_sort(candidates.begin(), candidates.end(), [](auto& a, auto& b) { return a.first > b.first; });
    best = candidates[0].second;
    const Work started = workspace.work;
    int best_trial = 0;
    for (int trial = 0; trial < std::min(max_trials, int(candidates.size())); ++trial) {
        if (double(workspace.work - started) >= allowance || trial - best_trial > fruitless_trials)
            break;
        Decision decision = candidates[trial].second;
        for (const bool is_taken : {false, true}) {
            decision.falls[is_taken] = try_child(program, decision.vertex, is_taken, gap);
            learn(decision.vertex, is_taken, decision.value, decision.falls[is_taken]);
        }
        if (trial == 0 || score(decision) > score(best)) {
            best = decision;
            best_trial = trial;
        }
        if (std::min(best.falls[0], best.falls[1]) >= gap)
            break;
    }
    update_rate(best, gap);
    return best;
}

void Brancher::update_rate(const Decision& decision, double gap) {
    constexpr int newton_steps = 12;
    for (const bool is_taken : {false, true})
        chosen_falls_[is_taken].add(std::max(decision.falls[is_taken], least_fall * gap));
    const double first = chosen_falls_[0].value();
    const double second = chosen_falls_[1].value();
    double rate = 0;  // the function is convex, so Newton's method rises to its root
    for (int step = 0; step < newton_steps; ++step) {
        const double left = std::exp(-rate * first);
        const double right = std::exp(-rate * second);
        rate += (left + right - 1) / (first * left + second * right);
    }
    rate_ = std::isfinite(rate) ? rate : 0;
}

}  // namespace bnbstab
