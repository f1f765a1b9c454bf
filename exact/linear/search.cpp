#include "exact/linear/search.hpp"

#include <cmath>

#include "exact/linear/rounding.hpp"

namespace bnbstab {
namespace {

// Weights are raised by a little noise, which keeps the simplex method from stalling on ties. Where that is all that
// keeps a node open, the noise is lowered until a bound can tell weights apart that differ by 1.
constexpr double relative_noise = 1e-6;
constexpr double least_noise = 1e-6;
constexpr double noise_shrinking = 1e-4;

constexpr int64_t pivots_a_step = 200;  // between looks at the budget
constexpr int max_steps_a_node = 5000;  // only a program that cycles comes near this

// Each of the dozens of levels of a tree spends this share of its work on strong branching.
constexpr double trial_share = 0.01;

constexpr double max_exponent = 60;    // keeps forecasts finite
constexpr double tree_exponent = 0.8;  // fixing and cuts close more below a node than its branchings alone suggest
constexpr double steady_falls = 3;
constexpr double wide_gap = 0.25;  // of the target; across one, each fall is taken to cost twice as much as the last
constexpr double nodes_a_first_node = 20;  // in work; the guess until a second node has been solved

OwnedGraph copy_of(const Graph& graph) {
    return {{graph.indptr, graph.indptr + graph.n + 1},
            {graph.indices, graph.indices + graph.arcs()},
            {graph.weights, graph.weights + graph.n}};
}

}  // namespace

BranchAndCut::Problem::Problem(const Graph& searched)
    : graph(copy_of(searched)), adjacency(searched), first_noise(least_noise) {
    for (Weight weight : graph.weights)
        first_noise = std::max(first_noise, relative_noise * double(weight));
}

BranchAndCut::BranchAndCut(const Graph& graph, size_t memory, uint64_t seed, bool with_proof, size_t most_dense_rows)
    : problem_(std::make_shared<Problem>(graph)),
      memory_(memory),
      with_proof_(with_proof),
      space_(problem_->graph.view(), seed, most_dense_rows),
      cutter_(space_, problem_->adjacency, seed),
      brancher_(graph.n),
      scope_(graph.n, Choice::free) {
    stack_.push_back({Program(space_, cutter_.first_cliques(), problem_->first_noise)});
}

BranchAndCut::BranchAndCut(const BranchAndCut& parent, Node node)
    : problem_(parent.problem_),
      memory_(parent.memory_),
      with_proof_(parent.with_proof_),
      space_(parent.space_.graph, 0, parent.space_.most_dense_rows),
      cutter_(space_, problem_->adjacency, parent.nodes_),
      brancher_(parent.brancher_),
      scope_(node.program.choices()),
      base_weight_(node.program.taken_weight()),
      target_(parent.target_),
      node_work_(parent.node_work_) {
    cutter_.inherit(parent.cutter_);
    space_.jitter = parent.space_.jitter;
    const Vertices positions = scope_positions(parent.scope_);
    for (size_t v = 0; v < scope_.size(); ++v)
        if (parent.scope_[v] == Choice::free && scope_[v] != Choice::dropped)
            (scope_[v] == Choice::taken ? taken_in_parent_ : free_in_parent_).push_back(positions[v]);
    node.steps = 0;
    node.program.move_to(space_);
    node.program.shed_inverse();  // it may wait for long, among many
    stack_.push_back(std::move(node));
}

std::unique_ptr<BranchAndCut> BranchAndCut::detach_next() {
    std::unique_ptr<BranchAndCut> search(new BranchAndCut(*this, std::move(stack_.back())));
    stack_.pop_back();
    return search;
}

void BranchAndCut::advance(Weight target, Work budget, int64_t max_nodes, const Stop& stop,
                           SparseSolver sparse_solver) {
    target_ = base_weight_ + std::max(target, best_weight_ - base_weight_);
    space_.stop = &stop;
    space_.sparse_solver = std::move(sparse_solver);
    const Work started = space_.work;
    const int64_t first_node = nodes_;
    try {
        while (!stack_.empty() && (stack_.back().steps || nodes_ - first_node < max_nodes)) {
            stop.check();
            step();
            if (space_.work - started >= budget)
                break;
        }
    } catch (const Stopped&) {
        // Every poll is at a point where the nodes and the records agree.
    }
    if (nodes_ == 1 && stack_.size() == 1 && stack_.back().steps)
        note_first_bound();
    space_.stop = nullptr;
    space_.sparse_solver = nullptr;
}

// Solves the program of the deepest node, and then closes the node, adds cuts or branches.
void BranchAndCut::step() {
    Node& node = stack_.back();
    if (node.steps++ == 0) {
        ++nodes_;
        node_started_ = space_.work;
    }
    const bool has_patience = node.steps < max_steps_a_node;
    Program& program = node.program;
    auto outcome = program.solve(Objective{target_, 1 - program.noise()}, pivots_a_step);
    if (outcome == Program::Outcome::below_cutoff) {
        learn_from(node);
        if (close_if_bounded(Dual(space_.graph, program, space_.work)))
            return;
        outcome = program.solve(no_cutoff, pivots_a_step);
    }
    if (!brancher_.rate())
        first_progress_.push_back({space_.work, program.objective()});
    if (outcome == Program::Outcome::unfinished && has_patience)
        return;
    learn_from(node);

    const std::vector<double> point = program.point();
    if (node.rounds.objectives.empty() || nodes_ == 1)
        round_point(program, point);
    const auto add_cuts = [&] {
        const Cutter::Outlook outlook{gap_of(program.objective()), brancher_.rate(),
                                      subtree_nodes(program.objective())};
        return has_patience && cutter_.add_cuts(program, program.point(), node.rounds, outlook);
    };
    const bool seems_closed = gap_of(program.objective()) == 0;
    if (!seems_closed && add_cuts())
        return;
    if (node.rounds.objectives.size() > 1)
        round_point(program, point);

    const double noise = program.noise();
    const Dual dual = sharpened_dual(program);
    if (close_if_bounded(dual) || (seems_closed && add_cuts()))
        return;
    if (program.noise() < noise) {
        node.rounds = {};  // less noise may have given another point, so cuts get another chance
        return;
    }
    drop_useless(program, dual);
    if (std::count(program.choices().begin(), program.choices().end(), Choice::free))
        branch(node);
    else
        close_if_bounded(Dual(space_.graph, program, space_.work));
}

void BranchAndCut::learn_from(Node& node) {
    if (const int vertex = std::exchange(node.origin.vertex, -1); vertex >= 0)
        brancher_.learn(vertex, node.is_taken, node.origin.value, node.parent_objective - node.program.objective());
}

bool BranchAndCut::close_if_bounded(const Dual& dual) {
    if (dual.bound() > target_)
        return false;
    if (with_proof_)
        dual.write_linear(records_);
    if (nodes_ > 1)
        node_work_.add(double(space_.work - node_started_));
    stack_.pop_back();
    return true;
}

Dual BranchAndCut::sharpened_dual(Program& program) {
    Dual dual(space_.graph, program, space_.work);
    for (double noise = problem_->first_noise; noise > least_noise && dual.bound() > target_;) {
        // Each vertex adds less than twice the noise to the bound, and the tolerances add less than that again.
        const std::vector<double> point = program.point();
        if (dual.excess_over(target_) > 4 * noise * (1 + std::accumulate(point.begin(), point.end(), 0.0)))
            break;
        noise = std::max(noise * noise_shrinking, least_noise);
        program.reprice(std::min(noise, program.noise()));
        program.solve(no_cutoff, pivots_a_step + space_.graph.n);
        round_point(program, program.point());
        dual = Dual(space_.graph, program, space_.work);
    }
    return dual;
}

void BranchAndCut::drop_useless(Program& program, const Dual& dual) {
    const Vertices useless = dual.useless(target_);
    if (with_proof_ && !useless.empty()) {
        const size_t length = records_.size();
        dual.write_fix(records_, useless);
        if (nodes_ == 1)
            first_fixings_.append(records_, length);
    }
    for (int v : useless)
        program.drop(v);
}

void BranchAndCut::branch(Node& node) {
    if (nodes_ == 1)
        note_first_bound();
    else
        node_work_.add(double(space_.work - node_started_));
    const Objective objective = node.program.objective();
    // Trials never take much more than the rest has, so that a hopeless search is found out cheaply.
    const double earned = 2 * double(space_.work - trial_work_) - double(trial_work_);
    const double deserved = (trial_share * subtree_nodes(objective) - 1) * node_work();
    const double allowance = brancher_.rate() ? std::min(deserved, earned) : double(space_.work) / 2;
    const Work started = space_.work;
    const double gap = std::max(gap_of(objective), node.program.noise());
    const Brancher::Decision decision = brancher_.decide(node.program, space_, gap, allowance);
    trial_work_ += space_.work - started;
    if (with_proof_) {
        const std::array named{scope_positions(node.program.choices())[decision.vertex]};
        RecordWriter(records_, "branch").array("vertices", named).array("automorphisms", Vertices()).finish();
    }
    Node taking{node.program.copy(), decision, true, objective};
    node = {std::move(node.program), decision, false, objective};
    taking.program.take(decision.vertex);
    node.program.drop(decision.vertex);
    if (bytes() + taking.program.bytes() > memory_)
        node.program.shed_inverse();
    stack_.push_back(std::move(taking));
}

void BranchAndCut::round_point(const Program& program, const std::vector<double>& point) {
    Vertices chosen = rounded_set(program, point, problem_->adjacency, space_.work);
    if (const Weight weight = space_.graph.weight_of(chosen); weight > best_weight_) {
        best_weight_ = weight;
        best_ = std::move(chosen);
        target_ = std::max(target_, weight);
    }
}

void BranchAndCut::note_first_bound() {
    const Program& program = stack_.back().program;
    if (!program.has_multipliers())
        return;
    const Dual dual(space_.graph, program, space_.work);
    if (std::max(dual.bound(), target_) >= first_bound_)
        return;
    first_bound_ = std::max(dual.bound(), target_);
    if (with_proof_) {
        first_proof_ = first_fixings_;
        dual.write_linear(first_proof_);
    }
}

double BranchAndCut::subtree_nodes(Objective objective) const {
    return 2 * std::exp(std::min(brancher_.rate() * gap_of(objective), max_exponent)) - 1;
}

double BranchAndCut::node_work() const {
    return node_work_.count() ? node_work_.value() : double(space_.work) / nodes_a_first_node;
}

double BranchAndCut::forecast() const {
    if (!brancher_.rate() && !first_progress_.empty()) {
        // The bound is taken to go on falling at half the pace that it had in the later half of the work, and to tail
        // off if it needs many such falls.
        const auto [work, objective] = first_progress_.back();
        const auto& earlier = *std::find_if(first_progress_.rbegin(), first_progress_.rend() - 1,
                                            [half = work / 2](const auto& entry) { return entry.first <= half; });
        const double fall = std::max(earlier.second - objective, problem_->first_noise);
        const double falls = gap_of(objective) / fall;
        const bool is_wide = gap_of(objective) > wide_gap * double(target_);
        const double tail = is_wide ? std::exp2(std::min(falls, max_exponent)) : 0;
        return double(work) * std::max(tail, 1 + falls * std::max(1.0, falls / steady_falls));
    }
    double nodes = 0;
    for (const Node& node : stack_) {
        const bool is_solved = node.origin.vertex < 0;
        const Objective objective =
            is_solved ? node.program.objective() : node.parent_objective - node.origin.falls[node.is_taken];
        nodes += std::pow(subtree_nodes(objective), tree_exponent);
    }
    return nodes * node_work();
}

Vertices BranchAndCut::best() const {
    const Vertices positions = scope_positions(scope_);
    Vertices named;
    for (int v : best_)
        if (scope_[v] == Choice::free)
            named.push_back(positions[v]);
    return named;
}

std::vector<double> BranchAndCut::point() const {
    std::vector<double> values = stack_.back().program.point();
    size_t kept = 0;
    for (size_t v = 0; v < values.size(); ++v)
        if (scope_[v] == Choice::free)
            values[kept++] = values[v];
    values.resize(kept);
    return values;
}

size_t BranchAndCut::bytes() const {
    constexpr size_t bytes_a_vertex = 300;  // the pseudo-costs, the workspace and the pool's entries
    size_t total = records_.size() + bytes_a_vertex * space_.graph.n;
    for (const Node& node : stack_)
        total += node.program.bytes();
    return total;
}

}  // namespace bnbstab
