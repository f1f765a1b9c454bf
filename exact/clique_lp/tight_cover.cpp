#include "exact/clique_lp/tight_cover.hpp"

#include <cmath>
#include <queue>
#include <utility>

#include "common/random.hpp"

namespace bnbstab {
namespace {

constexpr int first_restart = 30;  // conflicts; each later run gets a fifth more
constexpr Work work_a_removal = 8, work_a_queueing = 30;

// Depth-first on the clique with the fewest candidates for the conflicts that it has had.
class HittingSearch {
public:
    Work work = 0;

    HittingSearch(const Graph& graph, const CliqueTable& cliques, uint64_t seed)
        : graph_(graph),
          cliques_(cliques),
          cliques_at_(cliques.transposed(graph.n)),
          state_(graph.n, State::free),
          rows_(cliques.size()),
          random_(seed) {
        for (int clique = 0; clique < cliques.size(); ++clique) {
            rows_[clique].candidates = int(cliques[clique].size());
            enqueue(clique);
        }
    }

    bool run(const Vertices& barred, Work budget, const Stop& stop) {
        for (const int v : barred)
            remove(v);
        std::vector<size_t> decisions;  // places in the trail
        for (int conflicts = 0, allowed = first_restart; work < budget;) {
            const int clique = next_clique();
            if (clique < 0)
                return true;
            if (rows_[clique].candidates > 1)
                decisions.push_back(trail_.size());
            if (rows_[clique].candidates > 0) {
                take(random_candidate(clique));
                continue;
            }
            if (decisions.empty() || stop.reached())
                return false;
            ++rows_[clique].conflicts;
            const bool restarts = ++conflicts > allowed;
            const int decided = trail_[decisions.back()];
            undo_to(restarts ? decisions.front() : decisions.back());
            decisions.resize(restarts ? 0 : decisions.size() - 1);
            if (restarts) {
                conflicts = 0;
                allowed += allowed / 5;
            } else {
                remove(decided);
            }
        }
        return false;
    }

    Vertices taken() const {
        Vertices vertices = trail_;
        std::erase_if(vertices, [&](int v) { return state_[v] != State::taken; });
        return vertices;
    }

private:
    enum class State : uint8_t { free, taken, removed };
    struct Row {
        int candidates = 0, conflicts = 1;
        bool is_hit = false;
        float queued = INFINITY;  // its least key in the queue

        float key() const { return candidates <= 1 ? float(candidates - 2) : float(candidates) / float(conflicts); }
    };

    void enqueue(int clique) {
        if (Row& row = rows_[clique]; !row.is_hit && row.key() < row.queued) {
            queue_.emplace(row.queued = row.key(), clique);
            work += work_a_queueing;
        }
    }

    // Keys in the queue may be stale, but every open clique has one there that is no higher than its own.
    int next_clique() {
        while (!queue_.empty()) {
            const auto [key, clique] = queue_.top();
            Row& row = rows_[clique];
            if (!row.is_hit && key == row.key())
                return clique;
            queue_.pop();
            if (key == row.queued) {
                row.queued = INFINITY;
                enqueue(clique);
            }
        }
        return -1;
    }

    int random_candidate(int clique) {
        int skipped = random_.below(rows_[clique].candidates);
        return *std::ranges::find_if(cliques_[clique], [&](int v) { return state_[v] == State::free && !skipped--; });
    }

    void take(int v) {
        state_[v] = State::taken;
        trail_.push_back(v);
        for (const int clique : cliques_at_[v])
            rows_[clique].is_hit = true;
        for (const int u : graph_.neighbours(v))
            remove(u);
    }

    void remove(int v) {
        work += work_a_removal;
        if (state_[v] != State::free)
            return;
        state_[v] = State::removed;
        trail_.push_back(v);
        for (const int clique : cliques_at_[v]) {
            --rows_[clique].candidates;
            enqueue(clique);
        }
    }

    void undo_to(size_t length) {
        for (; trail_.size() > length; trail_.pop_back()) {
            const bool was_taken = std::exchange(state_[trail_.back()], State::free) == State::taken;
            for (const int clique : cliques_at_[trail_.back()]) {
                rows_[clique].candidates += !was_taken;
                rows_[clique].is_hit &= !was_taken;
                enqueue(clique);
            }
        }
    }

    const Graph& graph_;
    const CliqueTable& cliques_;
    const CliqueTable cliques_at_;
    std::vector<State> state_;
    std::vector<Row> rows_;
    Vertices trail_;
    std::priority_queue<std::pair<float, int>, std::vector<std::pair<float, int>>, std::greater<>> queue_;
    Random random_;
};

}  // namespace

Vertices set_in_tight_cliques(const Graph& graph, const CliqueDual& dual, Work budget, uint64_t seed, const Stop& stop,
                              Work& work) {
    const CliqueTable cliques = dual.needed_cliques();
    HittingSearch search(graph, cliques, seed);
    const bool is_found = search.run(dual.useless(dual.bound() - 1), budget, stop);
    work += search.work;
    return is_found ? search.taken() : Vertices();
}

}  // namespace bnbstab
