#include "exact/reduce/rewriter.hpp"

namespace bnbstab {
namespace {

constexpr Weight max_total_weight = (Weight(1) << 62) - 1;
constexpr int max_names = 1 << 30;           // so that they stay within an int
constexpr int64_t most_new_edges = 1 << 22;  // a quarter of what a certificate allows beyond four times the input's
constexpr Work contact_cost = 6, extraction_cost = 12;

template <class Function>
void for_each_member(const Region& region, Mask set, Function function) {
    for (; set; set &= set - 1)
        function(region.members[std::countr_zero(set)]);
}

}  // namespace

void Rewriter::load(const Graph& input, Journal& journal, std::span<const int> names, Weight elsewhere) {
    graph.load(input);
    journal_ = &journal;
    names_ = names;
    loaded_ = input.n;
    name_shift_ = journal.names - input.n;
    elsewhere_ = elsewhere;
    most_edges_ = graph.edges() + most_new_edges;
}

void Rewriter::charge(std::span<const int> clique, Weight amount) {
    journal_->gain += amount;
    if (journal_->certify) {
        journal_->begin(Journal::charge);
        journal_->write(amount);
        journal_->write(clique.size());
        for (int v : clique)
            journal_->write(name(v));
    }
    for (int v : clique) {
        if (graph.weight(v) <= amount)
            graph.remove(v);
        else
            graph.set_weight(v, graph.weight(v) - amount);
    }
}

void Rewriter::drop_weightless(int v) {
    charge(std::array{v}, 0);
}

void Rewriter::take(int v) {
    journal_->on_lift(name(v), no_witness, take_if_witness);
    const auto around = graph.neighbours(v);
    list_.assign(around.begin(), around.end());
    // One charge of each edge, without the cost of telling the neighbours about each new weight of v.
    Weight left = graph.weight(v);
    for (int u : list_) {
        left -= graph.weight(u);
        if (journal_->certify) {
            journal_->begin(Journal::charge);
            for (Weight number : {graph.weight(u), Weight(2), Weight(name(v)), Weight(name(u))})
                journal_->write(number);
        }
        graph.remove(u);
    }
    journal_->gain += graph.weight(v) - left;
    graph.set_weight(v, left);
    if (left)
        charge(std::array{v}, left);
    else
        graph.remove(v);
}

void Rewriter::transfer(int v) {
    const auto around = graph.neighbours(v);
    list_.assign(around.begin(), around.end());
    for (int u : list_)
        if (graph.weight(u) > graph.weight(v))
            journal_->on_lift(name(v), name(u), drop_if_witness);
    journal_->on_lift(name(v), no_witness, take_if_witness);
    list_.push_back(v);
    charge(list_, graph.weight(v));
}

void Rewriter::take_crown(std::span<const int> crown, std::span<const Flow> flows) {
    for (const Flow& flow : flows)
        charge(std::array{flow.from, flow.to}, flow.amount);
    for (int v : crown) {
        journal_->on_lift(name(v), no_witness, take_if_witness);
        if (graph.alive(v))
            charge(std::array{v}, graph.weight(v));
    }
}

void Rewriter::exclude(std::span<const int> chain) {
    if (journal_->certify) {
        journal_->begin(Journal::exclude);
        journal_->write(chain.size() / 2);
        for (int v : chain)
            journal_->write(name(v));
    }
    graph.remove(chain[0]);
}

bool Rewriter::replace(Region& region) {
    Weight room = max_total_weight - elsewhere_ - journal_->gain - graph.total_weight() - region.base.weight;
    for (int v : region.members)
        room += graph.weight(v);
    for (const Region::Option& option : region.options)
        if ((room -= option.weight - region.base.weight) < 0)
            return false;
    const size_t made = region.options.size();
    const int64_t new_edges = int64_t(made * (region.boundary.size() + made));
    if (journal_->names >= max_names - int(made) || graph.edges() + new_edges > most_edges_)
        return false;
    log_replacement(region);
    for (int v : region.members)
        graph.remove(v);
    const int first = graph.size();
    for (const Region::Option& option : region.options) {
        list_.clear();
        for (const Region::Contact& contact : region.boundary)
            if (contact.members & option.members)
                list_.push_back(contact.vertex);
        std::sort(list_.begin(), list_.end());
        graph.work += contact_cost * Work(region.boundary.size() + list_.size());
        for (int earlier = first; earlier < graph.size(); ++earlier)
            list_.push_back(earlier);
        graph.add(option.weight - region.base.weight, list_);
    }
    return true;
}

void Rewriter::log_replacement(const Region& region) {
    Journal& journal = *journal_;
    const Mask base = region.base.members;
    journal.gain += region.base.weight;
    for (const Region::Option& option : region.options) {
        const int made = journal.names++;
        journal.on_lift(made, made, drop_if_witness);
        for_each_member(region, option.members & ~base,
                        [&](int v) { journal.on_lift(name(v), made, take_if_witness); });
        for_each_member(region, base & ~option.members,
                        [&](int v) { journal.on_lift(name(v), made, drop_if_witness); });
    }
    for_each_member(region, base, [&](int v) { journal.on_lift(name(v), no_witness, take_if_witness); });
    if (!journal.certify)
        return;
    journal.begin(Journal::replace);
    journal.write(region.base.weight);
    journal.write(region.members.size());
    for (int v : region.members)
        journal.write(name(v));
    journal.write(region.options.size());
    for (const Region::Option& option : region.options)
        journal.write(option.members);
}

std::vector<Piece> Rewriter::pieces() {
    constexpr int unseen = -1;
    std::vector<Piece> result;
    position_.assign(graph.size(), unseen);
    for (int start = 0; start < graph.size(); ++start) {
        if (!graph.alive(start) || position_[start] != unseen)
            continue;
        Vertices members{start};
        position_[start] = 0;
        for (size_t head = 0; head < members.size(); ++head)
            for (int u : graph.neighbours(members[head]))
                if (position_[u] == unseen) {
                    position_[u] = 0;
                    members.push_back(u);
                }
        std::ranges::sort(members, {}, [&](int v) { return name(v); });
        OwnedGraph component = induced(members);
        for (int& v : members)
            v = name(v);
        result.push_back({std::move(component), std::move(members)});
    }
    graph.work += graph.size() + extraction_cost * (graph.order() + graph.edges());
    return result;
}

OwnedGraph Rewriter::remainder(Vertices& vertices) {
    vertices.clear();
    for (int v = 0; v < graph.size(); ++v)
        if (graph.alive(v))
            vertices.push_back(v);
    position_.resize(graph.size());
    graph.work += graph.size();
    return induced(vertices);
}

OwnedGraph Rewriter::induced(const Vertices& members) {
    size_t arcs = 0;
    for (size_t k = 0; k < members.size(); ++k) {
        position_[members[k]] = int(k);
        arcs += size_t(graph.degree(members[k]));
    }
    OwnedGraph result;
    result.indices.reserve(arcs);
    result.indptr.reserve(members.size() + 1);
    result.weights.reserve(members.size());
    const bool keeps_order = std::ranges::is_sorted(members);
    for (int v : members) {
        for (int u : graph.neighbours(v))
            result.indices.push_back(position_[u]);
        if (keeps_order) {
            result.indptr.push_back(int64_t(result.indices.size()));
            result.weights.push_back(graph.weight(v));
        } else {
            result.finish_vertex(graph.weight(v));
        }
    }
    graph.work += extraction_cost * Work(members.size() + arcs / 2);
    return result;
}

}  // namespace bnbstab
