#pragma once

#include "exact/reduce/journal.hpp"
#include "exact/reduce/piece.hpp"
#include "exact/reduce/region.hpp"

namespace bnbstab {

// The only ways in which a graph is changed. Each keeps α + gain, and tells the journal how to lift and to prove it.
class Rewriter {
public:
    struct Trial {
        size_t graph;
        Journal::Mark journal;
    };
    struct Flow {
        int from, to;
        Weight amount;
    };

    ChangingGraph graph;

    // `names` are the journal's names of the vertices; none means their numbers. `elsewhere` is the weight of the
    // journal's other vertices.
    void load(const Graph& input, Journal& journal, std::span<const int> names = {}, Weight elsewhere = 0);

    int vertices_lost() const { return loaded_ - graph.order(); }

    void drop_weightless(int v);

    // For v at least as heavy as its neighbours together.
    void take(int v);

    // For v whose neighbours are a clique: they each lose its weight, and it is taken if none of them is.
    void transfer(int v);

    // Takes a stable set, given a flow from it that pays for each of its neighbours in full.
    void take_crown(std::span<const int> crown, std::span<const Flow> flows);

    // `chain` is v, then pairs (rival, forced vertex), then the last rival: see `Confinement`.
    void exclude(std::span<const int> chain);

    // Puts the region's options in its place. Refuses if the graph would outgrow the limits of a certificate.
    bool replace(Region& region);

    Trial begin_trial() { return {graph.begin_trial(), journal_->mark()}; }
    void keep(const Trial& trial, Vertices& changed) { graph.keep(trial.graph, changed); }
    void revert(const Trial& trial) {
        graph.revert(trial.graph);
        journal_->rewind(trial.journal);
    }

    // What is left, as its components.
    std::vector<Piece> pieces();

    // What is left, as one graph, with the number that each of its vertices has here.
    OwnedGraph remainder(Vertices& vertices);

    int name(int v) const {
        if (v >= loaded_)
            return v + name_shift_;
        return names_.empty() ? v : names_[v];
    }

private:
    void charge(std::span<const int> clique, Weight amount);
    void log_replacement(const Region& region);
    OwnedGraph induced(const Vertices& members);

    Journal* journal_ = nullptr;
    std::span<const int> names_;
    int loaded_ = 0, name_shift_ = 0;
    Weight elsewhere_ = 0;
    int64_t most_edges_ = 0;
    Vertices list_, position_;
};

}  // namespace bnbstab
