// What a step sees of the proof that it is part of, and how bounds are combined.
#pragma once

#include <optional>

#include "graph.hpp"
#include "pipeline.hpp"

namespace checker {

// A child of a step, and what becomes of the bound that its proof yields.
struct Child {
    enum class Role {
        summand,      // the bound is added to the step's sum
        alternative,  // the step yields at least its sum so far, plus `amount`, plus the bound
        lemma,        // the bound may not exceed `amount`
        last,         // a summand that takes its step's place, so that nothing waits for it
    };

    ScopePointer scope;
    Role role;
    Integer amount = 0;
    std::string subject = {};  // of a lemma, for the message
    size_t extra_bytes = 0;    // what the waiting step counts beyond its scope and its record
};

// Gives a step's children one at a time, each after the proof of the one before, and then nothing. Empty in a leaf.
using Children = std::function<std::optional<Child>()>;

inline Children only_child(ScopePointer scope) {
    return [scope = std::move(scope)] { return Child{scope, Child::Role::last}; };
}

// A step yields the largest of its alternatives and its sum. A chain of last children shares one tally.
class Proof {
public:
    using Computation = std::function<Integer(Pulse&)>;

    Proof(Host& host, const Limits& graph_limits, size_t threads)
        : limits(graph_limits), reader(host, limits), pipeline(host, reader, threads) {}

    // Adds to the sum of the current step.
    void add(const Integer& amount) {
        then([this, amount] { tallies_.back().add(amount); });
    }

    // The same for an amount that takes long to find, on any thread. It may reject instead.
    void add_later(size_t bytes, Computation compute) { apply_later(bytes, std::move(compute), &Tally::add); }

    // The same for an amount that can be found only when all earlier jobs are done.
    void add_in_turn(size_t bytes, Computation compute) { apply_in_turn(bytes, std::move(compute), &Tally::add); }

    // The current step yields at least its sum so far plus this.
    void add_alternative_later(size_t bytes, Computation compute) {
        apply_later(bytes, std::move(compute), &Tally::raise);
    }

    void add_alternative_in_turn(size_t bytes, Computation compute) {
        apply_in_turn(bytes, std::move(compute), &Tally::raise);
    }

    // Has something checked on any thread. `bytes` is about the memory that it keeps alive.
    void check_later(size_t bytes, Check check) { pipeline.submit(bytes, std::move(check), nullptr); }

    // Keeps the walker from running far ahead with new graphs, which the jobs keep alive.
    void note_memory(size_t bytes) { pipeline.submit(bytes, nullptr, nullptr); }

    void open_child() {
        then([this] { tallies_.emplace_back(); });
    }

    void close_child(const Child& child) {
        then([this, role = child.role, amount = child.amount, subject = child.subject] {
            const Integer bound = tallies_.back().bound();
            tallies_.pop_back();
            if (role == Child::Role::summand)
                tallies_.back().add(bound);
            else if (role == Child::Role::alternative)
                tallies_.back().raise(amount + bound);
            else
                require(bound <= amount, "the nested proof of ", subject, " yields ", bound, ", above ", amount);
        });
    }

    // What the whole proof yields.
    Integer finish() {
        pipeline.drain();
        return tallies_.front().bound();
    }

    const Limits limits;
    int version = 1;
    Reader reader;
    Pipeline pipeline;

private:
    struct Tally {
        Integer best_alternative = 0;  // no true bound is below the empty set's weight
        Integer sum = 0;

        void add(const Integer& amount) { sum += amount; }
        void raise(const Integer& amount) { best_alternative = std::max(best_alternative, sum + amount); }
        Integer bound() const { return std::max(best_alternative, sum); }
    };

    void apply_later(size_t bytes, Computation compute, void (Tally::*apply)(const Integer&)) {
        const auto amount = std::make_shared<Integer>();
        pipeline.submit(
            bytes, [amount, compute = std::move(compute)](Pulse& pulse) { *amount = compute(pulse); },
            [this, amount, apply] { (tallies_.back().*apply)(*amount); });
    }

    void apply_in_turn(size_t bytes, Computation compute, void (Tally::*apply)(const Integer&)) {
        pipeline.submit(bytes, nullptr, [this, compute = std::move(compute), apply] {
            Pulse pulse([this] { pipeline.report_if_due(); });
            (tallies_.back().*apply)(compute(pulse));
        });
    }

    void then(Sequel sequel) { pipeline.submit(0, nullptr, std::move(sequel)); }

    std::vector<Tally> tallies_{Tally()};  // touched only by sequels, which lag behind the reader
};

}  // namespace checker
