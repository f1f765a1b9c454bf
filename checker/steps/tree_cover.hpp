// One node of a `tree`: its clique cover, and the refutations that lower the cover's cost.
#pragma once

#include "../bits.hpp"
#include "../pipeline.hpp"

namespace checker::steps {

constexpr size_t max_tree_vertices = 4096;
constexpr size_t max_tree_words = max_tree_vertices / 64;

// The list of children, which the program must use up in order.
class ListedChildren {
public:
    ListedChildren(const Record& record, size_t scope_size) : numbers_(record.numbers()), scope_size_(scope_size) {}

    bool done() const { return numbers_.done(); }

    // Returns the gain of the next child, and leaves its vertices in `positions`.
    int64_t next() {
        require(!done(), "the program leaves more open than the list of children holds");
        const int64_t gain = numbers_.next();
        numbers_.positions(scope_size_, positions);
        return gain;
    }

    void use(const Numbering& numbering, const Word* set, int64_t gain) {
        std::vector<int64_t> expected;
        for_each_in(set, numbering.words, [&](size_t vertex) { expected.push_back(numbering.positions[vertex]); });
        std::sort(expected.begin(), expected.end());
        require(next() == gain && positions == expected, "a child is not what the program leaves open");
    }

    std::vector<int64_t> positions;

private:
    Numbers numbers_;
    size_t scope_size_;
};

// The instructions of a node, each of which reads its own arguments. One object serves all nodes in turn.
class NodeCover {
public:
    NodeCover(Numbers& program, ListedChildren& children, size_t scope_size, Pulse& pulse)
        : program_(program), children_(children), pulse_(pulse), owed_(scope_size), entered_last_(scope_size) {}

    void start(const Numbering& numbering, const Word* free, int64_t gain) {
        numbering_ = &numbering;
        words_ = numbering.words;
        free_ = free;
        gain_ = gain;
        cost_ = 0;
        clique_count_ = 0;
        spent_.clear();
        for (size_t word = 0; word < words_; ++word) {
            Word weightless = 0;
            for (Word rest = free[word]; rest != 0; rest &= rest - 1) {
                const size_t vertex = 64 * word + std::countr_zero(rest);
                owed_[vertex] = numbering.weights[vertex];
                weightless |= owed_[vertex] == 0 ? rest & -rest : 0;
            }
            unpaid_[word] = free[word] & ~weightless;
            aside_[word] = 0;
        }
    }

    int64_t cost() const { return cost_; }
    const Word* unpaid() const { return unpaid_; }

    void greedy() {
        for (int64_t count = program_.next(); count > 0; --count) {
            Word* const members = open_clique();
            Word eligible[max_tree_words];
            for (size_t word = 0; word < words_; ++word)
                eligible[word] = unpaid_[word] & ~aside_[word];
            for (size_t word = 0; word < words_; ++word) {
                while (eligible[word] != 0) {
                    const size_t vertex = 64 * word + std::countr_zero(eligible[word]);
                    insert(members, vertex);
                    const Word* const around = numbering_->neighbours(vertex);
                    for (size_t later = word; later < words_; ++later)
                        eligible[later] &= around[later];
                }
            }
            add_clique(members);
        }
    }

    void aside() { insert(aside_, next_vertex(unpaid_)); }

    void clique() {
        Word* const members = open_clique();
        for (int64_t count = program_.next(); count > 0; --count)
            enter(next_vertex(unpaid_), members);
        add_clique(members);
    }

    void join() {
        require(spent_.empty(), "a join comes after a conflict");
        const size_t vertex = next_vertex(free_);
        const size_t target = program_.below(clique_count_, "a clique");
        require(numbering_->weights[vertex] > 0, "a weightless vertex joins a clique");
        if (!holds(unpaid_, vertex)) {
            erase(members_of(entered_last_[vertex]), vertex);
            owed_[vertex] += cliques_[entered_last_[vertex]].price;
            insert(unpaid_, vertex);  // it was unpaid just before it entered that clique
        }
        enter(vertex, members_of(target));
        pay(vertex, target);
    }

    void conflict() {
        std::copy_n(free_, words_, allowed_);
        refute();
    }

    void absorb(size_t rank) {
        const size_t vertex = unpaid_of_rank(rank);
        Word* const members = open_clique();
        insert(members, vertex);
        add_clique(members);
        std::copy_n(free_, words_, allowed_);
        name(clique_count_ - 1);
        take(clique_count_ - 1, Candidate(vertex));
        refute();
    }

private:
    using Candidate = std::uint16_t;  // a vertex, or `first_excuse` plus the number of an excuse

    static constexpr size_t max_cliques = 8192;
    static constexpr size_t max_excuses = 8192;
    static constexpr Candidate first_excuse = max_tree_vertices;
    static constexpr Candidate no_candidate = UINT16_MAX;

    struct Clique {
        int64_t price = 0;
        std::vector<Candidate> excuses;
        bool met = false;    // false between refutations
        bool named = false;  // likewise
    };

    struct Taken {
        std::uint32_t clique;
        Candidate candidate;
    };

    // An inner refutation that is under way.
    struct Split {
        Taken assumed;
        Candidate only_other;
        size_t taken_before;
    };

    Word* members_of(size_t clique) { return &members_[clique * words_]; }

    size_t next_vertex(const Word* among) {
        const size_t vertex = program_.below(numbering_->size, "a vertex");
        require(holds(among, vertex), "vertex ", vertex, among == free_ ? " is not free" : " is not unpaid");
        return vertex;
    }

    size_t unpaid_of_rank(size_t rank) const {
        for (size_t word = 0; word < words_; ++word)
            for (Word rest = unpaid_[word]; rest != 0; rest &= rest - 1)
                if (rank-- == 0)
                    return 64 * word + std::countr_zero(rest);
        reject("there are too few unpaid vertices to absorb this one");
    }

    // The members of the next clique, which are none so far.
    Word* open_clique() {
        require(clique_count_ < max_cliques, "a node has more than ", max_cliques, " cliques");
        if (cliques_.size() == clique_count_) {
            cliques_.emplace_back();
            members_.resize(cliques_.size() * words_for(owed_.size()));
        }
        std::fill_n(members_of(clique_count_), words_, 0);
        return members_of(clique_count_);
    }

    void enter(size_t vertex, Word* members) const {
        for (size_t word = 0; word < words_; ++word)
            require((members[word] & ~numbering_->neighbours(vertex)[word]) == 0, "vertex ", vertex,
                    " is not adjacent to all of its clique");
        insert(members, vertex);
    }

    void add_clique(const Word* members) {
        int64_t price = INT64_MAX;
        for_each_in(members, words_, [&](size_t vertex) { price = std::min(price, owed_[vertex]); });
        require(price != INT64_MAX, "a clique is empty");
        cliques_[clique_count_].price = price;
        cliques_[clique_count_].excuses.clear();
        for_each_in(members, words_, [&](size_t vertex) { pay(vertex, clique_count_); });
        ++clique_count_;
        cost_ += price;
        require(cost_ <= max_entry, "the cost of a node is 2^62 or more");
    }

    void pay(size_t vertex, size_t clique) {
        owed_[vertex] -= cliques_[clique].price;
        entered_last_[vertex] = std::uint32_t(clique);
        if (owed_[vertex] <= 0)
            erase(unpaid_, vertex);
    }

    void name(size_t clique) {
        require(!cliques_[clique].met, "a refutation names a clique that is met");
        if (!cliques_[clique].named)
            named_.push_back(std::uint32_t(clique));
        cliques_[clique].named = true;
    }

    // Lists them in `candidates_`, and returns their number.
    size_t list_candidates(size_t clique) {
        size_t count = 0;
        for_each_in_both(members_of(clique), allowed_, words_,
                         [&](size_t vertex) { candidates_[count++] = Candidate(vertex); });
        for (const Candidate excuse : cliques_[clique].excuses) {
            candidates_[count] = excuse;
            count += !spent_[excuse - first_excuse];
        }
        return count;
    }

    void take(size_t clique, Candidate candidate) {
        cliques_[clique].met = true;
        taken_.push_back({std::uint32_t(clique), candidate});
        if (candidate >= first_excuse) {
            spent_[candidate - first_excuse] = true;
            return;
        }
        const Word* const around = numbering_->neighbours(candidate);
        for (size_t word = 0; word < words_; ++word)
            allowed_[word] &= ~around[word];
    }

    void undo_taken(size_t kept) {
        for (; taken_.size() > kept; taken_.pop_back()) {
            cliques_[taken_.back().clique].met = false;
            if (taken_.back().candidate >= first_excuse)
                spent_[taken_.back().candidate - first_excuse] = false;
        }
    }

    // Reads one step of a refutation, and says whether that refutation goes on.
    bool propagate() {
        const size_t number = program_.below(clique_count_ + 1, "a clique");
        if (number == 0) {
            children_.use(*numbering_, allowed_, gain_);
            return false;
        }
        const size_t clique = number - 1;
        name(clique);
        const size_t count = list_candidates(clique);
        pulse_.count(words_ + count);
        if (count == 0)
            return false;
        const size_t pick = count == 1 ? 0 : program_.below(count, "a candidate");
        if (count > 1) {
            const Candidate only_other = count == 2 ? candidates_[1 - pick] : no_candidate;
            splits_.push_back({{std::uint32_t(clique), candidates_[pick]}, only_other, taken_.size()});
            allowed_before_.insert(allowed_before_.end(), allowed_, allowed_ + words_);
        }
        take(clique, candidates_[pick]);
        return true;
    }

    // The innermost refutation has ended, so the one around it goes on without the candidate that it assumed.
    void leave_split() {
        const Split split = splits_.back();
        splits_.pop_back();
        undo_taken(split.taken_before);
        std::copy(allowed_before_.end() - words_, allowed_before_.end(), allowed_);
        allowed_before_.resize(allowed_before_.size() - words_);
        if (split.assumed.candidate < first_excuse)
            erase(allowed_, split.assumed.candidate);
        if (split.only_other != no_candidate)
            take(split.assumed.clique, split.only_other);
    }

    void refute() {
        while (true) {
            if (propagate())
                continue;
            if (splits_.empty())
                break;
            leave_split();
        }
        undo_taken(0);
        require(!named_.empty(), "a refutation names no clique");
        require(spent_.size() < max_excuses, "a node has more than ", max_excuses, " excuses");
        int64_t least = INT64_MAX;
        for (const size_t clique : named_)
            least = std::min(least, cliques_[clique].price);
        for (const size_t clique : named_) {
            cliques_[clique].named = false;
            if (cliques_[clique].price == least)
                cliques_[clique].excuses.push_back(Candidate(first_excuse + spent_.size()));
            else
                cliques_[clique].price -= least;
        }
        named_.clear();
        spent_.push_back(false);
        cost_ -= least;
        require(cost_ >= 0, "the cost of a node is negative");
    }

    Numbers& program_;
    ListedChildren& children_;
    Pulse& pulse_;

    const Numbering* numbering_ = nullptr;
    size_t words_ = 0;
    const Word* free_ = nullptr;
    int64_t gain_ = 0;

    // The cover.
    Weights owed_;  // u
    std::vector<std::uint32_t> entered_last_;
    Word unpaid_[max_tree_words];
    Word aside_[max_tree_words];
    std::vector<Clique> cliques_;  // the first `clique_count_` are in use
    std::vector<Word> members_;
    size_t clique_count_ = 0;
    int64_t cost_ = 0;

    // A refutation.
    Word allowed_[max_tree_words];      // A
    std::vector<std::uint16_t> spent_;  // for each excuse, whether it has left E
    std::vector<std::uint32_t> named_;  // K
    std::vector<Taken> taken_;
    std::vector<Split> splits_;
    std::vector<Word> allowed_before_;  // each split
    Candidate candidates_[max_tree_vertices + max_excuses];
};

}  // namespace checker::steps
