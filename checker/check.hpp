// The entry point: the header, the table of steps and the walk over the proof, which does not recurse.
#pragma once

#include "steps/branch.hpp"
#include "steps/cover.hpp"
#include "steps/dominated.hpp"
#include "steps/dual.hpp"
#include "steps/eliminate.hpp"
#include "steps/linear.hpp"
#include "steps/moment_dual.hpp"
#include "steps/partition.hpp"
#include "steps/reduce.hpp"
#include "steps/search.hpp"
#include "steps/sparse_dual.hpp"
#include "steps/sweep.hpp"
#include "steps/total.hpp"
#include "steps/tree.hpp"

namespace checker {

constexpr int latest_version = 3;

struct StepKind {
    std::string_view name;
    int since_version;
    Children (*open)(Proof&, const ScopePointer&, const RecordPointer&);
};

// clang-format off
constexpr StepKind step_kinds[] = {
    {"total", 1, steps::total},
    {"search", 1, steps::search},
    {"dominated", 1, steps::dominated},
    {"partition", 1, steps::partition},
    {"branch", 1, steps::branch},
    {"cover", 1, steps::cover},
    {"dual", 1, steps::dual},
    {"linear", 2, steps::linear},
    {"fix", 2, steps::fix},
    {"eliminate", 2, steps::eliminate},
    {"reduce", 2, steps::reduce},
    {"tree", 2, steps::tree},
    {"sweep", 2, steps::sweep},
    {"orbit-dual", 2, steps::orbit_dual},
    {"dual-fix", 2, steps::dual_fix},
    {"sparse-dual", 3, steps::sparse_dual},
    {"moment-dual", 3, steps::moment_dual},
};
// clang-format on

// What a certificate proves, in the weights that `check` was given.
struct Claim {
    std::vector<int64_t> stable_set;
    int64_t value = 0;
    Integer upper_bound;
    Integer yielded;  // by the proof, which is no more than `upper_bound`
};

class Walk {
public:
    Walk(GraphPointer graph, Host& host, size_t threads)
        : graph_(std::move(graph)), proof_(host, Limits(graph_->size(), graph_->edge_count()), threads) {}

    Claim run(Weights weights) {
        try {
            return read_all(std::move(weights));
        } catch (const Rejected& fault) {
            proof_.pipeline.drain();  // an earlier record may hold an earlier fault
            throw Located(proof_.reader.number(), fault);
        }
    }

private:
    struct OpenStep {
        Children children;
        ScopePointer scope;
        size_t bytes;                  // what it counts as, with the steps outside it, before its child's extra
        std::optional<Child> child{};  // whose proof is being read
    };

    Claim read_all(Weights weights) {
        const RecordPointer header = proof_.reader.next();
        require(header->string("format") == "bnbstab-certificate", "the format is not \"bnbstab-certificate\"");
        const Integer version = header->integer("version");
        require(version >= 1 && version <= latest_version, "this checker does not know version ", version);
        proof_.version = int(version.clamped(1, latest_version));
        require(header->integer("n") == graph_->size(), "the certificate is for ", header->integer("n"),
                " vertices, and the graph has ", graph_->size());
        const Integer unit = proof_.version >= 2 ? header->integer("unit", 1) : 1;
        const auto divisor = int64_t(unit.clamped(1, INT64_MAX));  // a larger one also divides only 0
        for (int64_t& weight : weights) {
            require(weight % divisor == 0, "the unit ", unit, " does not divide the weight ", weight);
            weight /= divisor;
        }
        const Entries stable_set = header->indices("stable_set", graph_->size());
        ScopePointer whole = Scope::whole(graph_, std::move(weights));
        const int64_t value = weigh_stable_set(*whole, stable_set);
        require(header->integer("value") == value, "the stable set weighs ", value, ", not ", header->integer("value"));
        const Integer upper_bound = header->integer("upper_bound");

        if (proof_.version >= 2)
            proof_.reader.allow_payloads();
        read_proof(std::move(whole));
        require(proof_.reader.next()->string("step") == "end", "the proof is complete, so this step must be \"end\"");
        const Integer bound = proof_.finish();
        require(bound <= upper_bound, "the proof yields ", bound, ", above the header's upper bound ", upper_bound);
        proof_.reader.require_end();
        return {{stable_set.begin(), stable_set.end()}, value * divisor, upper_bound * unit, bound * unit};
    }

    static int64_t weigh_stable_set(const Scope& whole, Entries listed) {
        std::vector<int64_t> members(listed.begin(), listed.end());
        std::sort(members.begin(), members.end());
        require(strictly_increases(members), "the stable set repeats a vertex");
        const ScopePointer set = whole.restricted(members);
        Vertices around;
        for (size_t member = 0; member < set->size(); ++member) {
            set->list_neighbours(member, around);
            require(around.empty(), "the stable set holds an edge");
        }
        return int64_t(set->total_weight());
    }

    void read_proof(ScopePointer scope) {
        while (scope != nullptr) {
            proof_.pipeline.report_if_due();
            open_step(std::move(scope));
            scope = next_scope();
        }
    }

    void open_step(ScopePointer scope) {
        const RecordPointer record = proof_.reader.next();
        const std::string& name = record->string("step");
        const StepKind* kind = std::find_if(std::begin(step_kinds), std::end(step_kinds), [&](const StepKind& known) {
            return known.name == name && known.since_version <= proof_.version;
        });
        require(kind != std::end(step_kinds), "a step of the proof must come here, not ", quoted(name));
        require(kind->since_version == 1 || scope->total_weight() <= max_entry, "the weights sum to 2^62 or more");

        size_t bytes = 4096 + scope->bytes() + 16 * record->line_bytes + record->payload.size();
        const Graph& graph = scope->graph();
        if (&graph != graph_.get() && (open_.empty() || &graph != &open_.back().scope->graph()))
            bytes += graph.bytes();
        if (!open_.empty())
            bytes += open_.back().bytes + open_.back().child->extra_bytes;
        Children children = kind->open(proof_, scope, record);
        open_.push_back({std::move(children), std::move(scope), bytes});
    }

    // Closes the steps that are complete. Returns the scope of the next step, or null after the last.
    ScopePointer next_scope() {
        for (; !open_.empty(); open_.pop_back()) {
            OpenStep& step = open_.back();
            if (step.child)
                proof_.close_child(*step.child);
            step.child = step.children ? step.children() : std::nullopt;
            if (!step.child)
                continue;
            ScopePointer scope = std::move(step.child->scope);
            if (step.child->role == Child::Role::last) {
                open_.pop_back();
            } else {
                require(step.bytes + step.child->extra_bytes <= proof_.limits.waiting(proof_.version),
                        "the steps that wait for a child exceed the memory cap");
                proof_.open_child();
            }
            return scope;
        }
        return nullptr;
    }

    GraphPointer graph_;
    Proof proof_;
    std::vector<OpenStep> open_;
};

// Checks the certificate that the host reads, or throws Located. The weights are not negative, and sum below 2^62.
inline Claim check(GraphPointer graph, Weights weights, Host& host, size_t threads) {
    return Walk(std::move(graph), host, threads).run(std::move(weights));
}

}  // namespace checker
