// Checks that a formula has no solution, from a list of clauses that each follow by unit propagation.
// docs/certificate-format/colouring.md gives the format.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace checker {

class Refutation {
public:
    // Variable v is the literal 2v, and its negation 2v + 1.
    using Literal = uint32_t;

    explicit Refutation(size_t variables) : is_true_(2 * variables + 2), watches_(is_true_.size()) {}

    // The next literal of the formula, as a variable's number or its negative. 0 ends a clause.
    void assume(int32_t number) {
        if (number != 0) {
            clause_.push_back(number > 0 ? 2 * number : 1 - 2 * number);
            return;
        }
        normalise();
        add();
        clause_.clear();
    }

    // The next bytes of the proof, cut anywhere. False if they are malformed, or a clause does not follow.
    bool follow(std::string_view bytes) {
        for (const unsigned char byte : bytes) {
            if (is_refuted_)
                break;
            if (action_ == 0) {
                action_ = byte;
                if (byte != 'a' && byte != 'd')
                    return false;
                continue;
            }
            number_ |= uint64_t(byte & 127) << shift_;
            shift_ += 7;
            if (byte < 128 ? !take_number() : shift_ > 28)
                return false;
        }
        return true;
    }

    bool is_refuted() const { return is_refuted_; }

private:
    struct Watch {
        size_t clause;
        Literal blocker;  // if it is true, the clause needs no visit
    };

    bool take_number() {
        const uint64_t number = number_;
        number_ = shift_ = 0;
        if (number != 0) {
            clause_.push_back(Literal(number));
            return number >= 2 && number < is_true_.size() && clause_.size() <= is_true_.size();
        }
        normalise();
        if (action_ == 'd')
            remove();
        else if (is_implied())
            add();
        else
            return false;
        clause_.clear();
        action_ = 0;
        return true;
    }

    void normalise() {
        std::sort(clause_.begin(), clause_.end());
        clause_.erase(std::unique(clause_.begin(), clause_.end()), clause_.end());
    }

    uint64_t hash() const {
        uint64_t mixed = 0;
        for (const Literal literal : clause_)
            mixed = (mixed ^ mixed >> 29 ^ literal) * 0x9E3779B97F4A7C15ULL;
        return mixed;
    }

    bool is_false(Literal literal) const { return is_true_[literal ^ 1]; }

    void assign(Literal literal) {
        is_true_[literal] = true;
        trail_.push_back(literal);
    }

    void add() {
        const uint64_t key = hash();
        std::erase_if(clause_, [&](Literal literal) { return is_false(literal); });
        if (is_refuted_ || std::ranges::any_of(clause_, [&](Literal literal) { return is_true_[literal]; }))
            return;
        if (clause_.empty()) {
            is_refuted_ = true;
        } else if (clause_.size() == 1) {
            assign(clause_[0]);
            is_refuted_ = !propagate(trail_.size() - 1);
        } else {
            by_hash_.emplace(key, store_.size());
            watches_[clause_[0]].push_back({store_.size(), clause_[1]});
            watches_[clause_[1]].push_back({store_.size(), clause_[0]});
            store_.push_back(Literal(clause_.size()));
            store_.insert(store_.end(), clause_.begin(), clause_.end());
        }
    }

    // Every clause follows from the formula, so to forget the wrong one, or none, cannot make a false proof pass.
    void remove() {
        if (const auto found = by_hash_.find(hash()); found != by_hash_.end()) {
            store_[found->second] = 0;
            by_hash_.erase(found);
        }
    }

    bool is_implied() {
        const size_t settled = trail_.size();
        bool has_conflict = false;
        for (const Literal literal : clause_)
            if (is_true_[literal])
                has_conflict = true;
            else if (!is_false(literal))
                assign(literal ^ 1);
        has_conflict = has_conflict || !propagate(settled);
        for (; trail_.size() > settled; trail_.pop_back())
            is_true_[trail_.back()] = false;
        return has_conflict;
    }

    // False at a conflict.
    bool propagate(size_t next) {
        for (; next < trail_.size(); ++next)
            if (!visit_clauses_of(trail_[next] ^ 1))
                return false;
        return true;
    }

    bool visit_clauses_of(Literal falsified) {
        std::vector<Watch>& watches = watches_[falsified];
        for (size_t i = 0; i < watches.size();) {
            if (is_true_[watches[i].blocker]) {
                ++i;
                continue;
            }
            const size_t clause = watches[i].clause;
            if (store_[clause] != 0) {
                Literal *first = &store_[clause + 1], *end = first + store_[clause];
                if (first[0] == falsified)
                    std::swap(first[0], first[1]);
                watches[i].blocker = first[0];
                if (is_true_[first[0]])
                    continue;
                Literal* open = std::find_if(first + 2, end, [&](Literal literal) { return !is_false(literal); });
                if (open == end) {
                    if (is_false(first[0]))
                        return false;
                    assign(first[0]);
                    continue;
                }
                std::swap(first[1], *open);
                watches_[first[1]].push_back({clause, first[0]});
            }
            watches[i] = watches.back();
            watches.pop_back();
        }
        return true;
    }

    std::vector<uint8_t> is_true_;
    std::vector<std::vector<Watch>> watches_;
    std::vector<Literal> store_;  // each clause's length, or 0 once forgotten, then its literals with two watched first
    std::unordered_multimap<uint64_t, size_t> by_hash_;
    std::vector<Literal> trail_, clause_;
    uint64_t number_ = 0;
    unsigned shift_ = 0, action_ = 0;
    bool is_refuted_ = false;
};

}  // namespace checker
