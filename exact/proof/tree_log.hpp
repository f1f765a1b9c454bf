#pragma once

// Writing a `tree` step. docs/certificate-format/trees.md says what each instruction means.

#include "common/graph.hpp"
#include "common/records.hpp"

namespace bnbstab {

// The stable sets that extend `taken` by some of `free`, which increases.
struct Subproblem {
    Vertices taken, free;
};

// The program of one step. A search that wants no proof has no log, and must do the same work with one.
class TreeLog {
public:
    static constexpr int64_t max_order_area = int64_t(1) << 29;  // the sum of |F|² over nested `order` instructions

    // Past this, a search ends as if its budget had. The other half of a payload is for the nodes under way.
    bool is_full() const { return program_.size() > max_payload / 2; }

    // For taking back instructions that turned out to be of no use.
    size_t size() const { return program_.size(); }
    void truncate(size_t size) { program_.resize(size); }

    void branch() { put(Code::branch); }
    void open() { put(Code::open); }
    void rest() { put(Code::rest); }
    void order(std::span<const int> vertices) {
        put(Code::order);
        for (int v : vertices)
            put(v);
    }
    void greedy(int count) {
        if (!count)
            return;
        put(Code::greedy);
        put(count);
    }
    void aside(int v) {
        put(Code::aside);
        put(v);
    }
    void clique(std::span<const int> members) {
        put(Code::clique);
        put(int(members.size()));
        for (int v : members)
            put(v);
    }
    void join(int v, int clique) {
        put(Code::join);
        put(v);
        put(clique);
    }
    void conflict() { put(Code::conflict); }
    void absorb(int rank) { put(int(Code::absorb) + rank); }

    // The parts of a refutation.
    void name(int clique) { put(clique + 1); }
    void pick(int candidate) { put(candidate); }
    void leave_case_open() { put(0); }
    void append(const TreeLog& other, size_t first, size_t last) {
        program_.append(other.program_, first, last - first);
    }

    // The two records of the step.
    Bytes records(const Graph& graph, Weight bound, std::span<const Subproblem> children) const;

private:
    enum class Code { branch, open, rest, order, greedy, aside, clique, join, conflict, absorb };

    void put(int number) { put_number(program_, number); }
    void put(Code code) { program_.push_back(char(code)); }

    Bytes program_;
};

}  // namespace bnbstab
