// The step `tree`: the replay of a branch-and-bound search.
#pragma once

#include "../proof.hpp"
#include "tree_cover.hpp"

namespace checker::steps {

class TreeReplay {
public:
    TreeReplay(const Scope& scope, const Record& list, const Record& program, int64_t bound, Pulse& pulse)
        : program_(program.numbers()),
          children_(list, scope.size()),
          cover_(program_, children_, scope.size(), pulse),
          pulse_(pulse),
          bound_(bound) {
        numberings_.emplace_back(scope);
    }

    void run() {
        Node& root = push_node(0);
        numberings_.back().fill(root.free);
        read_node(root, program_.next());
        while (depth_ > 0)
            next_branch(nodes_[depth_ - 1]);
        require(program_.done(), "numbers follow the root of the program");
        require(children_.done(), "the program does not use every child");
    }

private:
    enum Code { branch, open, rest, order, greedy, aside, clique, join, conflict, absorb };

    static constexpr size_t max_ordered_pairs = size_t{1} << 29;

    // A node on the path from the root. Its sets are in the last numbering, while it is the deepest.
    struct Node {
        int64_t gain;
        bool has_order;
        Word free[max_tree_words];
        Word branches[max_tree_words];  // those still to come
    };

    Node& push_node(int64_t gain) {
        if (nodes_.size() == depth_)
            nodes_.emplace_back();
        Node& node = nodes_[depth_++];
        node.gain = gain;
        node.has_order = false;
        return node;
    }

    void pop_node() {
        if (nodes_[--depth_].has_order) {
            ordered_pairs_ -= numberings_.back().size * numberings_.back().size;
            numberings_.pop_back();
        }
    }

    void next_branch(Node& node) {
        const Numbering& numbering = numberings_.back();
        size_t word = numbering.words;
        while (word > 0 && node.branches[word - 1] == 0)
            --word;
        if (word == 0)
            return pop_node();
        const size_t vertex = 64 * word - 1 - std::countl_zero(node.branches[word - 1]);
        const int64_t code = program_.next();
        if (code == rest) {
            children_.use(numbering, node.free, node.gain);
            return pop_node();
        }
        erase(node.branches, vertex);
        erase(node.free, vertex);
        Node& below = push_node(node.gain + numbering.weights[vertex]);
        for (word = 0; word < numbering.words; ++word)
            below.free[word] = node.free[word] & ~numbering.neighbours(vertex)[word];
        read_node(below, code);
    }

    // Reads the node's instructions, the first of which has this code.
    void read_node(Node& node, int64_t code) {
        if (code == order) {
            renumber(node);
            code = program_.next();
        }
        const Numbering& numbering = numberings_.back();
        pulse_.count(numbering.size);
        cover_.start(numbering, node.free, node.gain);
        for (; code != branch && code != open; code = program_.next()) {
            if (code >= absorb)
                cover_.absorb(code - absorb);
            else if (code == conflict)
                cover_.conflict();
            else if (code == greedy)
                cover_.greedy();
            else if (code == aside)
                cover_.aside();
            else if (code == clique)
                cover_.clique();
            else if (code == join)
                cover_.join();
            else
                reject("the instruction ", code, " cannot come here");
        }
        if (code == open) {
            children_.use(numbering, node.free, node.gain);
            return pop_node();
        }
        require(node.gain + cover_.cost() <= bound_, "a node's gain and cost are ", node.gain + cover_.cost(),
                ", above the bound ", bound_);
        std::copy_n(cover_.unpaid(), numbering.words, node.branches);
    }

    void renumber(Node& node) {
        const Numbering& outer = numberings_.back();
        Word unlisted[max_tree_words];
        std::copy_n(node.free, outer.words, unlisted);
        Vertices listed;
        for_each_in(node.free, outer.words, [&](size_t) {
            listed.push_back(Vertex(program_.below(outer.size, "a vertex")));
            require(holds(unlisted, listed.back()), "an order does not list each free vertex once");
            erase(unlisted, listed.back());
        });
        ordered_pairs_ += listed.size() * listed.size();
        require(ordered_pairs_ <= max_ordered_pairs, "the orders on one path are too large");
        pulse_.count(listed.size() * listed.size());
        numberings_.emplace_back(outer, listed, node.free);
        numberings_.back().fill(node.free);
        node.has_order = true;
    }

    Numbers program_;
    ListedChildren children_;
    NodeCover cover_;
    Pulse& pulse_;
    int64_t bound_;
    std::deque<Numbering> numberings_;  // a deque, so that references stay valid as it grows
    std::deque<Node> nodes_;            // the first `depth_` are in use
    size_t depth_ = 0;
    size_t ordered_pairs_ = 0;
};

inline Children tree(Proof& proof, const ScopePointer& scope, const RecordPointer& list) {
    const Integer bound = list->integer("bound");
    require(scope->size() <= max_tree_vertices, "a tree has more than ", max_tree_vertices, " vertices");
    ListedChildren children(*list, scope->size());
    const RecordPointer program = proof.reader.next();
    proof.add_alternative_later(scope->bytes() + list->bytes() + program->bytes(), [=](Pulse& pulse) {
        // A gain and a cost are each below 2^62, so a larger bound acts as this one does.
        std::make_unique<TreeReplay>(*scope, *list, *program, int64_t(bound.clamped(0, INT64_MAX)), pulse)->run();
        return bound;
    });
    if (children.done())
        return nullptr;
    return [&proof, scope, list, children]() mutable {
        const int64_t gain = children.next();
        const ScopePointer child = scope->restricted(children.positions);
        if (!children.done())
            return Child{child, Child::Role::alternative, gain};
        proof.add(gain);
        return Child{child, Child::Role::last};
    };
}

}  // namespace checker::steps
