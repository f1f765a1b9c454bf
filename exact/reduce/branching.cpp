#include "exact/reduce/branching.hpp"

#include "exact/bitset/search.hpp"
#include "exact/reduce/branching_vertex.hpp"
#include "exact/reduce/clique_charges.hpp"

namespace bnbstab {
namespace {

constexpr Work node_cost = 2000, copy_cost = 6;
constexpr Work node_work_an_arc = 300, node_reward = 50'000;  // for the rules at one node
constexpr double taking_share = 0.3;                          // of a node's tree, since taking a vertex removes more

// Up to these orders the bitset search is the faster. Its bound is much stronger for equal weights.
constexpr int small_unweighted_order = 160, small_weighted_order = 64;

// What a checker counts for the steps that wait at a frame, rounded up, and a sixth of what it allows for all.
constexpr int64_t frame_bytes = 16'384, vertex_bytes = 192, edge_bytes = 32, most_bytes = 64 << 20;

}  // namespace

BranchAndReduce::BranchAndReduce(const Graph& graph, bool certify, Work search_budget, const Stop& stop)
    : certify_(certify), search_budget_(search_budget), stop_(&stop), reducer_(stop) {
    enter(graph, first_vertices(graph.n), first_vertices(graph.n));
}

bool BranchAndReduce::is_too_deep() const {
    return held_bytes_ > most_bytes;
}

bool BranchAndReduce::advance(Weight target, Work budget, int64_t max_nodes, const Stop& stop) {
    stop_ = &stop;
    reducer_.watch(stop);
    for (Frame& frame : stack_) {
        frame.target = target;
        if (frame.current < frame.pieces.size())
            target = frame.piece_target() - frame.taken_weight();
    }
    const Work start = work();
    const int64_t first_node = nodes;
    while (!stack_.empty()) {
        Frame& frame = stack_.back();
        if (frame.current == frame.pieces.size())
            leave();
        else if (frame.phase == Phase::done)
            finish_piece(frame);
        else if (work() - start >= budget || is_too_deep() || stop.reached())
            return false;
        else if (frame.phase == Phase::fresh)
            begin_piece(frame);
        else if (nodes - first_node >= max_nodes)
            return false;
        else
            enter_child(frame);
    }
    return true;
}

void BranchAndReduce::enter(const Graph& graph, Vertices origins, const Vertices& changed) {
    journal_.start(graph.n, certify_);
    reducer_.load(graph, journal_);
    reducer_.use(Rules::gentle);
    reducer_.allow(node_work_an_arc * (graph.n + graph.arcs()), node_reward);
    for (int v : changed)
        reducer_.queue(v);
    reducer_.drain();
    if (!graph.has_equal_weights())  // with equal ones, the LP measured no smaller tree
        reducer_.take_all_crowns();
    Frame frame;
    frame.order = graph.n;
    frame.origins = std::move(origins);
    frame.undo = journal_.undo;
    frame.settled = journal_.gain;
    frame.pieces = reducer_.pieces();
    std::ranges::stable_sort(frame.pieces, {}, [](const Piece& piece) { return piece.names.size(); });
    for (const Piece& piece : frame.pieces) {
        frame.covers.push_back(charge_cliques(piece.graph.view(), reducer_.graph.work));
        frame.waiting += frame.covers.back();
    }
    if (certify_) {
        journal_.write_step(proof);
        write_partition(frame.pieces, proof);
    }
    frame.bytes = frame_bytes + vertex_bytes * reducer_.graph.order() + edge_bytes * reducer_.graph.edges();
    held_bytes_ += frame.bytes;
    reducer_.graph.work += node_cost;
    if (!stack_.empty())
        frame.target = stack_.back().piece_target() - stack_.back().taken_weight();
    stack_.push_back(std::move(frame));
}

void BranchAndReduce::begin_piece(Frame& frame) {
    const Graph graph = frame.graph();
    Work& work = reducer_.graph.work;
    frame.waiting -= frame.covers[frame.current];
    frame.phase = Phase::done;
    const Weight target = frame.piece_target();
    if (frame.covers[frame.current] <= target) {
        frame.piece.bound = frame.covers[frame.current];
        if (Work uncounted = 0; certify_)
            charge_cliques(graph, uncounted, &proof);
        return;
    }
    if (search_budget_ && graph.n <= (graph.has_equal_weights() ? small_unweighted_order : small_weighted_order)) {
        SearchResult found = solve_exactly(graph, target, search_budget_, *stop_, certify_);
        work += found.work;
        if (found.improved)
            frame.piece = {0, graph.weight_of(found.best), std::move(found.best)};
        if (found.open.empty()) {
            frame.piece.bound = found.bound;
            proof += found.records;
            return;
        }
    }
    frame.phase = Phase::taking;
    frame.vertex = branching_vertex(graph, work);
    if (certify_)
        RecordWriter(proof, "branch")
            .array("vertices", std::array{frame.vertex})
            .array("automorphisms", Vertices())
            .finish();
}

void BranchAndReduce::enter_child(Frame& frame) {
    constexpr int gone = -1;
    const Graph graph = frame.graph();
    Vertices position(graph.n), origins, changed;
    position[frame.vertex] = gone;
    if (frame.phase == Phase::taking)
        for (int u : graph.neighbours(frame.vertex))
            position[u] = gone;
    origins.reserve(graph.n);
    for (int v = 0; v < graph.n; ++v)
        if (position[v] != gone) {
            position[v] = int(origins.size());
            origins.push_back(v);
        }
    OwnedGraph child;
    child.indices.reserve(graph.arcs());
    for (int v : origins) {
        for (int u : graph.neighbours(v))
            if (position[u] != gone)
                child.indices.push_back(position[u]);
        if (int64_t(child.indices.size()) - child.indptr.back() < graph.degree(v))
            changed.push_back(position[v]);
        child.indptr.push_back(int64_t(child.indices.size()));
        child.weights.push_back(graph.weights[v]);
    }
    reducer_.graph.work += copy_cost * (graph.n + graph.arcs() / 2);
    ++nodes;
    enter(child.view(), std::move(origins), changed);
}

void BranchAndReduce::finish_piece(Frame& frame) {
    frame.settled += frame.piece.bound;
    frame.exact &= frame.piece.value == frame.piece.bound;
    for (int v : frame.piece.set)
        frame.chosen.push_back(frame.pieces[frame.current].names[v]);
    frame.piece = {};
    frame.phase = Phase::fresh;
    ++frame.current;
}

void BranchAndReduce::leave() {
    const Frame frame = std::move(stack_.back());
    stack_.pop_back();
    held_bytes_ -= frame.bytes;
    Outcome& outcome = stack_.empty() ? outcome_ : stack_.back().piece;
    const Weight total = frame.settled + (stack_.empty() ? 0 : stack_.back().taken_weight());
    outcome.bound = std::max(outcome.bound, total);
    const bool improved = frame.exact && total > outcome.value;
    if (improved) {
        outcome.value = total;
        outcome.set = lift(frame.order, frame.chosen, frame.undo);
        for (int& v : outcome.set)
            v = frame.origins[v];
    }
    if (stack_.empty())
        return;
    Frame& parent = stack_.back();
    if (improved && parent.phase == Phase::taking)
        outcome.set.push_back(parent.vertex);
    parent.phase = parent.phase == Phase::taking ? Phase::leaving : Phase::done;
}

// The sets that the frames hold, put together from the top of the stack down.
Vertices BranchAndReduce::best() const {
    Vertices set = outcome_.set;
    for (size_t depth = stack_.size(); depth-- > 0;) {
        const Frame& frame = stack_[depth];
        Vertices chosen = frame.chosen;
        if (frame.current < frame.pieces.size()) {
            if (frame.phase == Phase::taking)
                set.push_back(frame.vertex);
            for (int v : frame.graph().weight_of(set) > frame.piece.value ? set : frame.piece.set)
                chosen.push_back(frame.pieces[frame.current].names[v]);
        }
        set = lift(frame.order, chosen, frame.undo);
        for (int& v : set)
            v = frame.origins[v];
    }
    return set;
}

// The largest piece of a frame is taken to be all of its work.
double BranchAndReduce::progress() const {
    double done = 0, share = 1;
    for (const Frame& frame : stack_) {
        if (frame.current + 1 < frame.pieces.size() || frame.phase == Phase::fresh)
            return done;
        if (frame.phase != Phase::taking)
            done += share * taking_share;
        share *= frame.phase == Phase::taking ? taking_share : 1 - taking_share;
    }
    return stack_.empty() ? 1 : done;
}

}  // namespace bnbstab
