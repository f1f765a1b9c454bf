#include "heuristics/packing.hpp"

namespace bnbstab {
namespace {

constexpr size_t packing_draws = 4096;          // made once, since a logarithm costs more than a move
constexpr double packing_skipped_share = 0.25;  // of the offers; otherwise the last of equals would always win

}  // namespace

Packing::Packing(std::vector<Weight> weights, const CliqueTable& groups, uint64_t seed)
    : weights_(std::move(weights)),
      memberships_(groups.transposed(int(weights_.size()))),
      holders_(groups.size(), -1),
      is_chosen_(weights_.size()),
      random_(seed),
      exponentials_(packing_draws) {
    for (double& draw : exponentials_)
        draw = random_.uniform() < packing_skipped_share ? -1 : random_.exponential();
}

void Packing::fill(const Vertices& order) {
    std::fill(holders_.begin(), holders_.end(), -1);
    std::fill(is_chosen_.begin(), is_chosen_.end(), 0);
    weight_ = 0;
    for (const int v : order) {
        const auto own = memberships_[v];
        if (!is_chosen_[v] && std::all_of(own.begin(), own.end(), [&](int group) { return holders_[group] < 0; }))
            take(v);
    }
    keep_if_best();
}

void Packing::anneal(const Vertices& candidates, const std::vector<double>& worths, double temperature, int sweeps,
                     const Stop& stop) {
    for (int sweep = 0; sweep < sweeps && !stop.reached(); ++sweep) {
        for (const int v : candidates) {
            const double draw = exponentials_[random_.below(packing_draws)];
            const bool is_offered = !is_chosen_[v] && (draw >= 0 || temperature == 0);
            if (is_offered && loses_at_most(v, worths[v] + temperature * draw, worths))
                take(v);
        }
        keep_if_best();
    }
}

bool Packing::loses_at_most(int v, double allowed, const std::vector<double>& worths) {
    ousted_.clear();
    for (const int group : memberships_[v]) {
        const int holder = holders_[group];
        if (holder < 0 || std::find(ousted_.begin(), ousted_.end(), holder) != ousted_.end())
            continue;
        allowed -= worths[holder];
        if (allowed < 0)
            return false;
        ousted_.push_back(holder);
    }
    return allowed >= 0;
}

void Packing::take(int v) {
    for (const int group : memberships_[v]) {
        if (const int holder = holders_[group]; holder >= 0) {
            for (const int freed : memberships_[holder])
                holders_[freed] = -1;
            is_chosen_[holder] = false;
            weight_ -= weights_[holder];
        }
        holders_[group] = v;
    }
    is_chosen_[v] = true;
    weight_ += weights_[v];
}

void Packing::keep_if_best() {
    if (weight_ <= best_weight_)
        return;
    best_weight_ = weight_;
    best_.clear();
    for (int v = 0; v < int(is_chosen_.size()); ++v)
        if (is_chosen_[v])
            best_.push_back(v);
}

}  // namespace bnbstab
