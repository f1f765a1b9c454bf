#include "exact/enumerate/enumerator.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <stdexcept>

namespace bnbstab {
namespace {

constexpr size_t batch_entries = 1 << 14;  // vertices in all the sets of one batch
constexpr Work node_work = 50;             // beside the passes over bitsets
constexpr Work counting_work = 3;          // for each word, without a popcount instruction
constexpr Work polling_work = 100'000;     // between looks at the clock

constexpr uint64_t bit_in_word(int vertex) {
    return uint64_t(1) << (vertex & 63);
}

// std::popcount would be a library call here, since this file is compiled for any processor.
int count_bits(uint64_t word) {
    word -= (word >> 1) & 0x5555555555555555;
    word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333);
    word = (word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f;
    return int((word * 0x0101010101010101) >> 56);
}

void append_members(uint64_t word, int index, Vertices& vertices) {
    for (; word; word &= word - 1)
        vertices.push_back(64 * index + std::countr_zero(word));
}

bool is_empty(const std::vector<uint64_t>& bits) {
    return std::all_of(bits.begin(), bits.end(), [](uint64_t word) { return word == 0; });
}

}  // namespace

Enumerator::Enumerator(const Graph& graph, Weight target)
    : words_((graph.n + 63) / 64), weights_(graph.weights, graph.weights + graph.n), uncovered_weight_(graph.n) {
    if (graph.n == 0 || graph.n > max_enumeration_order)
        throw std::invalid_argument("the graph is empty, or too large to enumerate");
    adjacency_.resize(size_t(graph.n) * words_);
    Node root{Bits(words_), Bits(words_), {}, target};
    for (int v = 0; v < graph.n; ++v) {
        root.free[v / 64] |= bit_in_word(v);
        for (int u : graph.neighbours(v))
            adjacency_[size_t(v) * words_ + u / 64] |= bit_in_word(u);
    }
    depth_ = open(root) ? 1 : 0;
    stack_.push_back(std::move(root));
}

std::vector<Vertices> Enumerator::advance(Work budget, int64_t max_nodes, const Stop& stop) {
    std::vector<Vertices> sets;
    size_t entries = 0;
    Work next_poll = 0;
    const int64_t first_node = nodes_;
    for (work_ = 0; depth_ > 0 && work_ < budget && nodes_ - first_node < max_nodes && entries < batch_entries;) {
        if (work_ >= next_poll) {
            if (stop.reached())
                break;
            next_poll = work_ + polling_work;
        }
        if (descend()) {
            sets.push_back(taken_);
            entries += taken_.size();
            is_preferred_.clear();
        }
        drop_exhausted_nodes();
    }
    return sets;
}

Vertices Enumerator::free_vertices() const {
    Vertices vertices;
    for (int index = 0; index < words_; ++index)
        append_members(top().free[index], index, vertices);
    return vertices;
}

void Enumerator::abandon() {
    depth_ = std::max(depth_ - 1, 0);
    drop_exhausted_nodes();
}

void Enumerator::prefer(const Vertices& vertices) {
    is_preferred_.assign(weights_.size(), false);
    for (int v : vertices)
        is_preferred_.at(v) = true;
}

const Enumerator::Node& Enumerator::top() const {
    if (is_finished())
        throw std::logic_error("the enumeration has ended");
    return stack_[depth_ - 1];
}

int Enumerator::next_branch(Node& node) {
    auto chosen = node.branches.end() - 1;
    if (!is_preferred_.empty())
        chosen = std::find_if(node.branches.begin(), chosen, [&](int v) { return is_preferred_[v]; });
    const int vertex = *chosen;
    node.branches.erase(chosen);
    return vertex;
}

// Takes the next branch of the deepest node. Returns whether `taken_` is then a set to report.
bool Enumerator::descend() {
    if (stack_.size() == size_t(depth_))
        stack_.push_back({Bits(words_), Bits(words_), {}, 0});
    Node& parent = stack_[depth_ - 1];
    Node& child = stack_[depth_];
    const int vertex = next_branch(parent);
    taken_.resize(depth_ - 1);
    taken_.push_back(vertex);
    parent.free[vertex / 64] &= ~bit_in_word(vertex);
    for (int index = 0; index < words_; ++index) {
        child.free[index] = parent.free[index] & ~row(vertex)[index];
        child.passed[index] = parent.passed[index] & ~row(vertex)[index];
    }
    parent.passed[vertex / 64] |= bit_in_word(vertex);
    child.need = parent.need - weights_[vertex];
    ++nodes_;
    work_ += node_work + 2 * words_;
    if (is_empty(child.free))
        return child.need <= 0 && is_empty(child.passed);
    depth_ += open(child);
    return false;
}

// Chooses the fewest branches that either rule allows. Returns false if the node holds no set.
bool Enumerator::open(Node& node) {
    if (!branch_on_pivot(node))
        return false;
    return node.need <= 0 || node.branches.size() == 1 || branch_on_cover(node);
}

// A maximal set holds any given vertex or one of its neighbours (Tomita, Tanaka and Takahashi).
bool Enumerator::branch_on_pivot(Node& node) {
    int pivot = -1;
    int fewest = std::numeric_limits<int>::max();
    for (int index = 0; index < words_ && fewest > 1; ++index)
        for (Word word = node.free[index] | node.passed[index]; word && fewest > 1; word &= word - 1) {
            const int vertex = 64 * index + std::countr_zero(word);
            int count = (node.free[index] & bit_in_word(vertex)) != 0;
            int other = 0;
            for (; other < words_ && count < fewest; ++other)
                count += count_bits(node.free[other] & row(vertex)[other]);
            work_ += counting_work * other;
            if (count < fewest) {
                fewest = count;
                pivot = vertex;
            }
        }
    node.branches.clear();
    for (int index = 0; index < words_; ++index) {
        const Word closed = row(pivot)[index] | (index == pivot / 64 ? bit_in_word(pivot) : 0);
        append_members(node.free[index] & closed, index, node.branches);
    }
    return fewest > 0;
}

// A set weighs at most the cliques that it meets. So it meets any group of cliques that weighs more than the slack.
bool Enumerator::branch_on_cover(Node& node) {
    Weight slack = cover(node.free) - node.need;
    if (slack < 0)
        return false;
    std::sort(cliques_.begin(), cliques_.end(), [](const Clique& a, const Clique& b) {
        const double a_worth = double(a.weight) * b.size;
        const double b_worth = double(b.weight) * a.size;
        return a_worth != b_worth ? a_worth > b_worth : a.first > b.first;
    });
    Bits& group = candidates_;
    std::fill(group.begin(), group.end(), 0);
    size_t size = 0;
    for (auto clique = cliques_.begin(); slack >= 0 && size < node.branches.size(); ++clique) {
        slack -= clique->weight;
        for (int v : std::span(members_).subspan(clique->first, clique->size)) {
            size += !(group[v / 64] & bit_in_word(v));
            group[v / 64] |= bit_in_word(v);
        }
    }
    if (size < node.branches.size()) {
        node.branches.clear();
        for (int index = 0; index < words_; ++index)
            append_members(group[index], index, node.branches);
    }
    return true;
}

// Fills `cliques_` so that the cliques at each free vertex together weigh as much as it does. Returns their weight.
Weight Enumerator::cover(const Bits& free) {
    members_.clear();
    for (int index = 0; index < words_; ++index)
        append_members(free[index], index, members_);
    uncovered_ = free;
    for (int v : members_)
        if ((uncovered_weight_[v] = weights_[v]) == 0)
            uncovered_[v / 64] &= ~bit_in_word(v);
    members_.clear();
    cliques_.clear();
    Weight total = 0;
    while (!is_empty(uncovered_)) {
        Clique clique{std::numeric_limits<Weight>::max(), int(members_.size()), 0};
        candidates_ = uncovered_;
        for (int index = 0; index < words_; ++index)
            while (candidates_[index]) {
                const int vertex = 64 * index + std::countr_zero(candidates_[index]);
                members_.push_back(vertex);
                ++clique.size;
                clique.weight = std::min(clique.weight, uncovered_weight_[vertex]);
                for (int other = index; other < words_; ++other)
                    candidates_[other] &= row(vertex)[other];
            }
        for (int v : std::span(members_).subspan(clique.first))
            if ((uncovered_weight_[v] -= clique.weight) == 0)
                uncovered_[v / 64] &= ~bit_in_word(v);
        cliques_.push_back(clique);
        total += clique.weight;
        work_ += node_work + clique.size * (counting_work + words_);
    }
    candidates_.resize(words_);
    return total;
}

void Enumerator::drop_exhausted_nodes() {
    while (depth_ > 0 && stack_[depth_ - 1].branches.empty())
        --depth_;
}

}  // namespace bnbstab
