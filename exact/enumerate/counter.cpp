#include "exact/enumerate/counter.hpp"

#include <bit>
#include <limits>
#include <stdexcept>

#include "exact/enumerate/enumerator.hpp"

namespace bnbstab {
namespace {

constexpr Work visit_work = 30;
constexpr Work clique_member_work = 6;  // beside one unit for each word

void flip(std::vector<uint64_t>& bits, int vertex) {
    bits[vertex / 64] ^= uint64_t(1) << vertex % 64;
}

}  // namespace

SetCounter::SetCounter(const Graph& graph, Limbs weights, size_t levels, Weight error, Weight floor)
    : words_((graph.n + 63) / 64),
      weights_(graph.weights, graph.weights + graph.n),
      exact_weights_(std::move(weights)),
      limbs_(exact_weights_.size() / std::max(graph.n, 1)),
      most_levels_(levels),
      error_(error),
      floor_(floor),
      uncovered_weight_(graph.n) {
    if (graph.n == 0 || graph.n > max_enumeration_order)
        throw std::invalid_argument("the graph is empty, or too large to enumerate");
    adjacency_.resize(size_t(graph.n) * words_);
    stack_.push_back({Bits(words_), {}, 0, Limbs(limbs_)});
    for (int v = 0; v < graph.n; ++v) {
        flip(stack_[0].free, v);
        for (int u : graph.neighbours(v))
            adjacency_[size_t(v) * words_ + u / 64] |= uint64_t(1) << u % 64;
    }
    open(stack_[0]);
}

void SetCounter::advance(Work budget) {
    for (work_ = 0; depth_ > 0 && work_ < budget;) {
        const Node& node = stack_[depth_ - 1];
        if (node.branches.empty() || node.weight + node.branches.back().bound < floor_)
            --depth_;
        else
            descend();
    }
}

std::pair<Limbs, size_t> SetCounter::terms() const {
    Limbs terms;
    for (const Level& level : levels_) {
        terms.insert(terms.end(), level.weight.begin(), level.weight.end());
        terms.push_back(Limb(level.count));
        terms.push_back(Limb(level.count >> 32));
    }
    return {terms, limbs_ + 2};
}

void SetCounter::descend() {
    if (stack_.size() == depth_)
        stack_.push_back({Bits(words_), {}, 0, Limbs(limbs_)});
    Node& parent = stack_[depth_ - 1];
    Node& child = stack_[depth_];
    const int vertex = parent.branches.back().vertex;
    parent.branches.pop_back();
    flip(parent.free, vertex);
    for (size_t index = 0; index < words_; ++index)
        child.free[index] = parent.free[index] & ~row(vertex)[index];
    child.weight = parent.weight + weights_[vertex];
    add_weights(parent.exact_weight.data(), &exact_weights_[vertex * limbs_], limbs_, child.exact_weight.data());
    open(child);
}

// Counts the node's own set, and lists its free vertices in the order in which a cover by cliques pays for them.
void SetCounter::open(Node& node) {
    if (node.weight >= floor_)
        record(node);
    ++depth_;
    work_ += visit_work + Work(words_);
    node.branches.clear();
    uncovered_ = node.free;
    Weight bound = 0;
    const auto settle = [&](int vertex) {
        flip(uncovered_, vertex);
        if (node.weight + bound >= floor_)
            node.branches.push_back({vertex, bound});
    };
    for (size_t index = 0; index < words_; ++index)
        for (uint64_t word = node.free[index]; word; word &= word - 1) {
            const int vertex = int(64 * index) + std::countr_zero(word);
            if ((uncovered_weight_[vertex] = weights_[vertex]) <= 0)
                settle(vertex);
        }
    for (size_t first = 0; first < words_; ++first)
        while (uncovered_[first]) {
            candidates_ = uncovered_;
            clique_.clear();
            Weight least = std::numeric_limits<Weight>::max();
            for (size_t index = first; index < words_; ++index)
                while (candidates_[index]) {
                    const int vertex = int(64 * index) + std::countr_zero(candidates_[index]);
                    clique_.push_back(vertex);
                    least = std::min(least, uncovered_weight_[vertex]);
                    for (size_t other = index; other < words_; ++other)
                        candidates_[other] &= row(vertex)[other];
                }
            bound += least;
            for (int vertex : clique_)
                if ((uncovered_weight_[vertex] -= least) == 0)
                    settle(vertex);
            work_ += Work(clique_.size() * (clique_member_work + words_));
        }
}

void SetCounter::record(const Node& node) {
    const auto order = [&](const Level& level) {
        return compare_weights(level.weight.data(), node.exact_weight.data(), limbs_);
    };
    const auto place = std::partition_point(levels_.begin(), levels_.end(), [&](auto& l) { return order(l) > 0; });
    if (place != levels_.end() && order(*place) == 0) {
        ++place->count;
        return;
    }
    work_ += visit_work + (levels_.end() - place);
    levels_.insert(place, {node.exact_weight, node.weight - error_ * Weight(depth_), 1});
    if (levels_.size() > most_levels_)
        levels_.pop_back();
    if (levels_.size() == most_levels_)
        floor_ = std::max(floor_, levels_.back().floor);
}

}  // namespace bnbstab
