#include "exact/reduce/presolve.hpp"

#include <limits>

#include "exact/bitset/search.hpp"

namespace bnbstab {
namespace {

// The rules get a fixed amount, an amount for each vertex and arc, and a reward for each vertex that goes. So they take
// near-linear time, and a graph that does not shrink costs little.
constexpr Work base_work = 2'000'000, work_an_arc = 300, reward = 100'000;

// The bitset search may finish a small dense graph in less time than the rules would take to fail on it.
constexpr Work dense_degree = 200, work_a_dense_arc = 20;

// The presolve blows a piece up only if the strong rules took this share of it, and gives it this share of their work.
constexpr double promising_loss = 0.3, blow_up_share = 0.5;

// It gives a piece up once the edges have grown by this factor and margin. Random graphs do that, geometric ones do
// not.
constexpr double hopeless_growth = 2;
constexpr int64_t hopeless_margin = 2000;

constexpr int64_t few_edges = 1 << 20;  // a graph may double its edges only up to here, however often it is reduced

constexpr int small_component_order = 128;  // of a component that the bitset search may finish within its budget

// For each edge of a large graph: the time that it takes to write out what is left, and to find a first set and bound.
constexpr double closing_seconds = 6e-8;

// Of a large graph's vertices. A smaller loss is not worth another flow, nor writing the graph out after a stop.
constexpr double least_kept_loss = 0.1;

// Under a time limit, the rules go on past this share of it only if a large graph has lost that share of its vertices.
constexpr double probation_share = 0.25;

constexpr int any_degree = std::numeric_limits<int>::max();

Work budget_for(const Graph& graph) {
    const bool is_dense = graph.n <= max_search_order && graph.arcs() > dense_degree * graph.n;
    return base_work + (is_dense ? work_a_dense_arc : work_an_arc) * (graph.n + graph.arcs());
}

Weight total_weight(const Graph& graph) {
    return std::accumulate(graph.weights, graph.weights + graph.n, Weight(0));
}

// Equal weights and symmetry help the other methods more than losing a few vertices does.
bool pays(int order, int64_t edges, bool equal_weights, const ChangingGraph& kernel) {
    if (2 * kernel.order() <= order)
        return kernel.edges() <= std::max(edges, std::min(2 * edges, few_edges));
    return !equal_weights && kernel.order() < order && kernel.edges() <= edges;
}

void apply_strong_rules(Reducer& reducer, Work budget) {
    reducer.use(Rules::strong);
    reducer.allow(budget, reward);
    reducer.sweep(Reducer::most_struction_degree);
    const bool is_large = reducer.graph.edges() > Reducer::many_edges;
    const double least_loss = is_large ? least_kept_loss * reducer.graph.order() : 1;
    if (reducer.vertices_lost() >= least_loss || reducer.owes_crowns)
        reducer.take_all_crowns();
}

// Collects the pieces that reductions leave, and solves the small ones.
class Assembly {
public:
    Work work = 0;
    std::vector<Piece> open;

    Assembly(Journal& journal, Work search_budget, const Stop& stop)
        : journal_(journal), search_budget_(search_budget), stop_(stop) {}

    // Takes the piece only if it is solved.
    bool solve(Piece& piece) {
        const Graph graph = piece.graph.view();
        if (graph.n > small_component_order || !search_budget_ || stop_.reached())
            return false;
        const SearchResult found = solve_exactly(graph, 0, search_budget_, stop_, journal_.certify);
        work += found.work;
        if (!found.open.empty())
            return false;
        for (int v : found.best)
            settled_.push_back(piece.names[v]);
        value_ += found.bound;
        searches_ += found.records;
        solved_.push_back({{}, std::move(piece.names)});
        return true;
    }

    void add(std::vector<Piece> pieces) {
        for (Piece& piece : pieces)
            if (!solve(piece))
                open.push_back(std::move(piece));
    }

    Decomposition finish() {
        const Weight gain = journal_.gain + value_;
        Decomposition result{std::move(open), std::move(settled_), std::move(journal_.undo), gain, {}, work};
        if (!journal_.certify)
            return result;
        journal_.write_step(result.proof);
        for (const Piece& part : result.parts)
            solved_.push_back({{}, part.names});
        write_partition(solved_, result.proof);
        result.proof += searches_;
        return result;
    }

private:
    Journal& journal_;
    const Work search_budget_;
    const Stop& stop_;
    std::vector<Piece> solved_;
    Weight value_ = 0;
    Bytes searches_;
    Vertices settled_;
};

struct Remainder {
    std::vector<Piece> pieces;
    bool owes_crowns = false;
    bool is_too_slow = false;  // the rules were given up, so that the other methods have time
};

// Returns false if the rules shrink a large graph too slowly for the time that is left.
bool sweep_on_probation(Reducer& reducer, const Stop& stop) {
    const int order = reducer.graph.order();
    const Stop probation(probation_share * stop.seconds_left(), &stop);
    reducer.watch(probation);
    reducer.sweep(any_degree);
    reducer.watch(stop);
    if (!probation.reached())
        return true;
    if (order - reducer.graph.order() < probation_share * order)
        return false;
    reducer.sweep(any_degree);
    return true;
}

// The components that are left by these rules. Without reductions, the weightless vertices go and the rest stay
// together.
Remainder reduce_whole(const Graph& graph, std::optional<Rules> rules, int64_t flow_memory, Journal& journal,
                       const Stop& stop, Work& work) {
    const bool weightless = std::find(graph.weights, graph.weights + graph.n, 0) != graph.weights + graph.n;
    Remainder rest;
    if (!rules && !weightless && graph.arcs()) {
        rest.pieces.push_back(whole(graph));
        return rest;
    }
    const int64_t edges = graph.arcs() / 2;
    const bool is_large = rules && edges > Reducer::many_edges;
    const double closing = is_large ? closing_seconds * double(edges) : 0;
    if (is_large && stop.seconds_left() < 2 * closing)  // loading takes about as long
        throw Stopped();
    const Stop early(stop.seconds_left() - closing, &stop);
    Reducer reducer(early);
    reducer.flow_memory = flow_memory;
    Piece renumbered;
    if (rules && is_scattered(graph))
        renumbered = gathered(graph, early);
    reducer.load(renumbered.names.empty() ? graph : renumbered.graph.view(), journal, renumbered.names);
    renumbered.graph = {};
    for (int v = 0; v < graph.n && weightless; ++v)
        if (!reducer.graph.weight(v))
            reducer.drop_weightless(v);
    if (rules) {
        reducer.use(*rules);
        reducer.allow(budget_for(graph), reward);
        if (is_large)
            rest.is_too_slow = !sweep_on_probation(reducer, early);
        else
            reducer.sweep(any_degree);
        if (rest.is_too_slow && reducer.vertices_lost() < least_kept_loss * graph.n)
            throw Stopped();
    }
    if (rules && !rest.is_too_slow) {
        // The flow gives nothing until it ends, so on a large graph it must leave time for the search.
        const Stop flow_time(early.seconds_left() / (reducer.graph.edges() > Reducer::many_edges ? 2 : 1), &early);
        reducer.watch(flow_time);
        reducer.allow(budget_for(graph), reward);
        reducer.take_all_crowns();
        if (is_large && reducer.vertices_lost() < least_kept_loss * graph.n)
            flow_time.check();
        reducer.watch(early);
    }
    // Isolated vertices go whatever the rules and the stop, so no piece is without an edge.
    for (int v = 0; v < reducer.graph.size(); ++v)
        if (reducer.graph.alive(v) && !reducer.graph.degree(v))
            reducer.take(v);
    rest.pieces = reducer.pieces();
    if (!rules && rest.pieces.size() > 1)
        rest.pieces = {joined(rest.pieces)};
    rest.owes_crowns = reducer.owes_crowns;
    work += reducer.graph.work;
    return rest;
}

// Leaves the reducer with the kernel of the piece that it has loaded, and says whether that pays.
bool shrink(Reducer& reducer, const Graph& piece) {
    const Work before = reducer.graph.work;
    reducer.most_edges = Work(hopeless_growth * double(piece.arcs() / 2)) + hopeless_margin;
    apply_strong_rules(reducer, budget_for(piece));
    if (reducer.graph.order() && reducer.vertices_lost() >= promising_loss * piece.n)
        BlowUp(reducer).run(Work(blow_up_share * double(reducer.graph.work - before)), reward);
    return pays(piece.n, piece.arcs() / 2, piece.has_equal_weights(), reducer.graph);
}

}  // namespace

Decomposition presolve(const Graph& graph, const PresolveOptions& options, const Stop& stop) {
    Journal journal;
    journal.start(graph.n, options.certify);
    Assembly assembly(journal, options.search_budget, stop);
    const std::optional<Rules> rules = options.reductions ? std::optional(Rules::gentle) : std::nullopt;
    auto [pieces, owes_crowns, is_too_slow] =
        reduce_whole(graph, rules, options.flow_memory, journal, stop, assembly.work);
    Weight present = 0;  // in all pieces, solved or not
    for (const Piece& piece : pieces)
        present += total_weight(piece.graph.view());
    const Stop half_time(stop.seconds_left() / 2, &stop);  // a trial must leave time to find a set and a bound
    Reducer reducer(half_time);
    reducer.flow_memory = options.flow_memory;
    for (Piece& piece : pieces) {
        if (assembly.solve(piece))
            continue;
        if (rules && !is_too_slow && !half_time.reached()) {
            const Journal::Mark mark = journal.mark();
            const Weight elsewhere = present - total_weight(piece.graph.view());
            reducer.load(piece.graph.view(), journal, piece.names, elsewhere);
            reducer.owes_crowns = owes_crowns && pieces.size() > 1;
            if (shrink(reducer, piece.graph.view())) {
                present = elsewhere + reducer.graph.total_weight();
                assembly.add(reducer.pieces());
                continue;
            }
            journal.rewind(mark);
        }
        assembly.open.push_back(std::move(piece));
    }
    assembly.work += reducer.graph.work;
    return assembly.finish();
}

Decomposition restrict(const Graph& graph, const PresolveOptions& options, const Stop& stop) {
    Journal journal;
    journal.start(graph.n, options.certify);
    Work work = 0;
    const std::optional<Rules> rules = options.reductions ? std::optional(Rules::removal) : std::nullopt;
    std::vector<Piece> pieces = reduce_whole(graph, rules, options.flow_memory, journal, stop, work).pieces;
    Assembly assembly(journal, pieces.size() > 1 ? options.search_budget : 0,
                      stop);  // an only one is for the node's method
    assembly.work = work;
    assembly.add(std::move(pieces));
    if (assembly.open.size() > 1)
        assembly.open = {joined(assembly.open)};
    return assembly.finish();
}

Shrinker::Shrinker(const Graph& graph, bool certify, const Stop& stop)
    : order_(graph.n), edges_(graph.arcs() / 2), equal_weights_(graph.has_equal_weights()), reducer_(stop) {
    journal_.start(graph.n, certify);
    reducer_.load(graph, journal_);
    apply_strong_rules(reducer_, budget_for(graph));
}

bool Shrinker::advance(Work budget, const Stop& stop) {
    reducer_.watch(stop);
    if (!blow_up_)
        blow_up_.emplace(reducer_);
    return blow_up_->run(budget, 0);
}

int64_t Shrinker::bytes() const {
    constexpr int64_t a_vertex = 100, an_edge = 16;  // with the room that the lists keep spare
    const ChangingGraph& graph = reducer_.graph;
    return a_vertex * graph.size() + an_edge * graph.edges() +
           int64_t(sizeof(int) * journal_.undo.size() + journal_.moves.size());
}

bool Shrinker::pays() const {
    return bnbstab::pays(order_, edges_, equal_weights_, reducer_.graph);
}

Decomposition Shrinker::finish(Work search_budget, const Stop& stop) {
    Assembly assembly(journal_, search_budget, stop);
    assembly.add(reducer_.pieces());
    return assembly.finish();
}

}  // namespace bnbstab
