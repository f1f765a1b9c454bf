#include "exact/flow/edge_flow.hpp"

#include <utility>

namespace bnbstab {
namespace {

constexpr Work flow_node_cost = 15, flow_arc_cost = 3;
constexpr size_t nodes_between_polls = 4096;

bool is_stopped(size_t step, const Stop& stop) {
    return (step + 1) % nodes_between_polls == 0 && stop.reached();
}

}  // namespace

EdgeFlow::EdgeFlow(const Graph& graph)
    : graph_(graph),
      n_(graph.n),
      unreachable_(2 * graph.n + 2),
      flow_(graph.arcs()),
      opposite_(graph.arcs()),
      excess_(2 * size_t(graph.n)),
      label_(2 * size_t(graph.n)),
      queued_(2 * size_t(graph.n)) {
    for (int v = 0; v < n_; ++v) {
        excess_[v] = graph.weights[v];
        excess_[n_ + v] = -graph.weights[v];
    }
    work += flow_node_cost * n_ + 2 * flow_arc_cost * graph.arcs();
}

// Each of these steps returns false if the stop came first.
bool EdgeFlow::pair_arcs(const Stop& stop) {
    Vertices next(graph_.indptr, graph_.indptr + n_);
    for (int v = 0; v < n_; ++v) {
        if (is_stopped(size_t(v), stop))
            return false;
        for (int64_t arc = graph_.indptr[v]; arc < graph_.indptr[v + 1]; ++arc)
            opposite_[arc] = next[graph_.indices[arc]]++;
    }
    return true;
}

bool EdgeFlow::fill_greedily(const Stop& stop) {
    for (int v = 0; v < n_; ++v) {
        if (is_stopped(size_t(v), stop))
            return false;
        for (int64_t arc = graph_.indptr[v]; arc < graph_.indptr[v + 1] && excess_[v]; ++arc) {
            Weight& receiver = excess_[n_ + graph_.indices[arc]];
            const Weight amount = std::min(excess_[v], -receiver);
            if (!amount)
                continue;
            flow_[opposite_[arc]] = amount;
            excess_[v] -= amount;
            receiver += amount;
        }
    }
    return true;
}

bool EdgeFlow::discharge_all(const Stop& stop) {
    active_.swap(next_active_);
    next_active_.clear();
    for (size_t k = 0; k < active_.size(); ++k) {
        if (is_stopped(k, stop))
            return false;
        const int node = active_[k];
        queued_[node] = false;
        if (node < n_)
            discharge_sender(node);
        else
            discharge_receiver(node - n_);
    }
    return true;
}

// Goldberg and Tarjan's push and relabel, first in first out. The labels are made exact again whenever as much work
// has gone into pushing as that takes.
bool EdgeFlow::maximise(Work budget, const Stop& stop) {
    bool is_running = pair_arcs(stop) && fill_greedily(stop);
    do {
        const Work before = work;
        is_running = is_running && relabel_all(stop);
        for (const Work due = work + (work - before) / 2; is_running && !next_active_.empty() && work <= due;)
            is_running = discharge_all(stop);
    } while (is_running && !next_active_.empty() && work < budget && !stop.reached());
    const bool maximum = is_running && next_active_.empty();
    return_excess();
    return maximum;
}

bool EdgeFlow::relabel_all(const Stop& stop) {
    std::fill(label_.begin(), label_.end(), unreachable_);
    active_.clear();
    for (int node = n_; node < 2 * n_; ++node)
        if (excess_[node] < 0) {
            label_[node] = 0;
            active_.push_back(node);
        }
    for (size_t head = 0; head < active_.size(); ++head) {
        if (is_stopped(head, stop))
            return false;
        const int node = active_[head];
        const bool sender = node < n_;
        const int v = sender ? node : node - n_;
        for (int64_t arc = graph_.indptr[v]; arc < graph_.indptr[v + 1]; ++arc) {
            const int other = graph_.indices[arc] + (sender ? n_ : 0);
            if (label_[other] == unreachable_ && (!sender || sent(arc))) {
                label_[other] = label_[node] + 1;
                active_.push_back(other);
            }
        }
        work += flow_node_cost + flow_arc_cost * graph_.degree(v);
    }
    std::fill(queued_.begin(), queued_.end(), false);
    next_active_.clear();
    for (size_t k = active_.size(); k-- > 0;)
        activate(active_[k]);
    work += 2 * n_;
    return true;
}

void EdgeFlow::activate(int node) {
    if (excess_[node] <= 0 || queued_[node])
        return;
    queued_[node] = true;
    next_active_.push_back(node);
}

void EdgeFlow::discharge_sender(int v) {
    int64_t best = -1;
    int lowest = unreachable_ - 1;
    for (int64_t arc = graph_.indptr[v]; arc < graph_.indptr[v + 1]; ++arc)
        if (const int label = label_[n_ + graph_.indices[arc]]; label < lowest) {
            lowest = label;
            best = arc;
        }
    work += flow_node_cost + flow_arc_cost * graph_.degree(v);
    label_[v] = lowest + 1;
    if (best < 0)
        return;
    const int receiver = n_ + graph_.indices[best];
    flow_[opposite_[best]] += excess_[v];
    excess_[receiver] += std::exchange(excess_[v], 0);
    activate(receiver);
}

// A receiver that has too much hands it back to the senders that are nearest to another outlet.
void EdgeFlow::discharge_receiver(int v) {
    Weight& excess = excess_[n_ + v];
    int& label = label_[n_ + v];
    while (label < unreachable_) {
        int lowest = unreachable_ - 1;
        work += flow_node_cost + flow_arc_cost * graph_.degree(v);
        for (int64_t arc = graph_.indptr[v]; arc < graph_.indptr[v + 1]; ++arc) {
            if (!flow_[arc])
                continue;
            const int sender = graph_.indices[arc];
            if (label_[sender] >= label) {
                lowest = std::min(lowest, label_[sender]);
                continue;
            }
            const Weight amount = std::min(excess, flow_[arc]);
            flow_[arc] -= amount;
            excess -= amount;
            excess_[sender] += amount;
            activate(sender);
            if (!excess)
                return;
        }
        label = lowest + 1;
    }
}

void EdgeFlow::return_excess() {
    for (int v = 0; v < n_; ++v)
        for (int64_t arc = graph_.indptr[v]; excess_[n_ + v] > 0; ++arc) {
            const Weight amount = std::min(excess_[n_ + v], flow_[arc]);
            flow_[arc] -= amount;
            excess_[n_ + v] -= amount;
            excess_[graph_.indices[arc]] += amount;
        }
}

Weight EdgeFlow::bound() const {
    Weight doubled = 0;
    for (int v = 0; v < n_; ++v)
        doubled += graph_.weights[v] + excess_[v];
    return doubled / 2;
}

// The next node that the residual graph leads to from `node`, from `arc` on, or −1.
int EdgeFlow::next_successor(int node, int64_t& arc) const {
    const bool sender = node < n_;
    for (const int64_t end = graph_.indptr[(sender ? node : node - n_) + 1]; arc < end; ++arc)
        if (sender || flow_[arc])
            return graph_.indices[arc++] + (sender ? n_ : 0);
    return -1;
}

// If the senders among `nodes` are a stable set that pays for its remaining neighbours, they all go.
bool EdgeFlow::settle(std::span<const int> nodes, std::vector<uint8_t>& gone, Vertices& crown) {
    constexpr uint8_t in_crown = 2;
    crown.clear();
    for (int node : nodes)
        if (node < n_ && !gone[node]) {
            crown.push_back(node);
            gone[node] = in_crown;
        }
    Vertices around;
    Weight unpaid = 0;
    bool stable = true;
    constexpr uint8_t next_to_crown = 3;
    for (size_t k = 0; k < crown.size() && stable; ++k)
        for (int64_t arc = graph_.indptr[crown[k]]; arc < graph_.indptr[crown[k] + 1]; ++arc) {
            const int u = graph_.indices[arc];
            stable &= gone[u] != in_crown;
            if (!gone[u]) {
                gone[u] = next_to_crown;
                around.push_back(u);
                unpaid += graph_.weights[u];
            }
            if (gone[u] == next_to_crown)
                unpaid -= sent(arc);
        }
    const bool valid = stable && !unpaid && !crown.empty();
    for (const Vertices* vertices : {&crown, &around})
        for (int v : *vertices)
            gone[v] = valid;
    return valid;
}

// The first crown is what the senders with weight to spare can reach. The others are strong components of the
// residual graph, which Tarjan's search finds after all that they lead to.
std::vector<Vertices> EdgeFlow::crowns() {
    std::vector<Vertices> result;
    std::vector<uint8_t> gone(n_);
    const int finished = 2 * n_ + 1;
    const auto first_arc = [&](int node) { return graph_.indptr[node < n_ ? node : node - n_]; };
    Vertices number(2 * size_t(n_)), stack, crown;
    for (int v = 0; v < n_; ++v)
        if (excess_[v] > 0) {
            number[v] = finished;
            stack.push_back(v);
        }
    for (size_t head = 0; head < stack.size(); ++head) {
        int64_t arc = first_arc(stack[head]);
        for (int next; (next = next_successor(stack[head], arc)) >= 0;)
            if (!std::exchange(number[next], finished))
                stack.push_back(next);
    }
    if (settle(stack, gone, crown))
        result.push_back(crown);
    stack.clear();

    struct Call {
        int node, low;
        int64_t arc;
    };
    std::vector<Call> calls;
    const auto enter = [&](int node) {
        stack.push_back(node);
        number[node] = int(stack.size());
        calls.push_back({node, number[node], first_arc(node)});
    };
    for (int root = 0; root < n_; ++root) {
        if (!number[root] && !gone[root])
            enter(root);
        while (!calls.empty()) {
            Call& call = calls.back();
            if (const int next = next_successor(call.node, call.arc); next >= 0) {
                if (number[next])
                    call.low = std::min(call.low, number[next]);
                else if (!gone[next < n_ ? next : next - n_])
                    enter(next);
                continue;
            }
            const Call done = call;
            calls.pop_back();
            if (done.low < number[done.node]) {
                calls.back().low = std::min(calls.back().low, done.low);
                continue;
            }
            const std::span<const int> component(stack.begin() + (done.low - 1), stack.end());
            if (settle(component, gone, crown))
                result.push_back(crown);
            for (int node : component)
                number[node] = finished;
            stack.resize(done.low - 1);
        }
    }
    work += 4 * (flow_node_cost * n_ + flow_arc_cost * graph_.arcs());
    return result;
}

}  // namespace bnbstab
