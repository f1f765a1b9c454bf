#include <array>
#include <utility>

#include "colouring/local_search.hpp"

namespace bnbstab::colouring {
namespace {

class Head final : public LocalSearch {
public:
    Head(const Graph& graph, Colours start, int k, uint64_t seed)
        : LocalSearch(graph, {}, k, seed), tabu_(graph, start, k, seed + 1), length_(steps_a_vertex * graph.n) {
        populate();
        parents_[0].colours = std::move(start);
    }

    bool is_solved() const override { return !colours_.empty(); }

    Work step() override {
        Work work = tabu_.is_solved() ? 0 : tabu_.step();
        Member& child = children_[born_];
        if (tabu_.is_solved()) {
            colours_ = tabu_.colours();
        } else if (tabu_.conflicts() <= child.conflicts && tabu_.steps() >= length_ / 2) {
            child.colours = tabu_.colours();
            child.conflicts = tabu_.conflicts();
            work += graph_.n / 8;
        }
        if (tabu_.steps() < length_)
            return work;
        if (++born_ == 2)
            next_generation();
        return work + graph_.n * Work(20) + Work(k_) * k_ + tabu_.restart(crossed(born_));
    }

private:
    static constexpr int64_t steps_a_vertex = 16, longest = 1 << 24;
    static constexpr int generations_a_cycle = 10;

    struct Member {
        Colours colours;
        int64_t conflicts = INT64_MAX;
    };

    void populate() {
        for (Member* member : {&parents_[0], &parents_[1], &elite_, &former_elite_}) {
            *member = {Colours(graph_.n)};
            for (int& colour : member->colours)
                colour = random_.below(k_);
        }
    }

    void next_generation() {
        parents_ = std::exchange(children_, {});
        born_ = 0;
        for (const Member& parent : parents_)
            if (parent.conflicts < elite_.conflicts)
                elite_ = parent;
        if (++generations_ % generations_a_cycle == 0) {
            parents_[0] = std::exchange(former_elite_, elite_);
            elite_.conflicts = INT64_MAX;
        }
        if (are_parents_alike()) {  // longer searches keep the next ones apart for longer
            populate();
            length_ = std::min(2 * length_, std::max(length_, longest));
        }
    }

    std::vector<Vertices> classes_of(const Colours& colours) const {
        std::vector<Vertices> classes(k_);
        for (int v = 0; v < graph_.n; ++v)
            if (colours[v] != uncoloured)
                classes[colours[v]].push_back(v);
        return classes;
    }

    bool are_parents_alike() const {
        constexpr double alike_share = 0.99;
        int shared = 0;
        for (const Vertices& members : classes_of(parents_[0].colours)) {
            std::vector<int> counts(k_);
            for (const int v : members)
                ++counts[parents_[1].colours[v]];
            shared += std::ranges::max(counts);
        }
        return shared >= alike_share * graph_.n;
    }

    // The parents take turns to give the largest class of the vertices that are left.
    Colours crossed(int first) {
        const std::array classes{classes_of(parents_[0].colours), classes_of(parents_[1].colours)};
        std::array<std::vector<int>, 2> sizes;
        for (const int side : {0, 1})
            for (const Vertices& members : classes[side])
                sizes[side].push_back(int(members.size()));
        Colours child(graph_.n, uncoloured);
        for (int colour = 0; colour < k_; ++colour) {
            const int giver = (first + colour) % 2, offset = random_.below(k_);
            int largest = offset;
            for (int i = 1; i < k_; ++i)
                if (sizes[giver][(offset + i) % k_] > sizes[giver][largest])
                    largest = (offset + i) % k_;
            for (const int v : classes[giver][largest]) {
                if (child[v] != uncoloured)
                    continue;
                child[v] = colour;
                for (const int side : {0, 1})
                    if (parents_[side].colours[v] != uncoloured)
                        --sizes[side][parents_[side].colours[v]];
            }
        }
        for (int& colour : child)
            if (colour == uncoloured)
                colour = random_.below(k_);
        return child;
    }

    TabuCol tabu_;
    int64_t length_;  // of each tabu search
    std::array<Member, 2> parents_, children_;
    Member elite_, former_elite_;  // the best of this cycle, and of the one before
    int born_ = 0, generations_ = 0;
};

}  // namespace

std::unique_ptr<LocalSearch> head(const Graph& graph, Colours start, int k, uint64_t seed) {
    return std::make_unique<Head>(graph, std::move(start), k, seed);
}

}  // namespace bnbstab::colouring
