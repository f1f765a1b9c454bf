#include "exact/linear/rows.hpp"

#include "common/random.hpp"

namespace bnbstab {

RoundedRow::RoundedRow(std::vector<Vertices> summed, int divided_by)
    : cliques(std::move(summed)), divisor(divided_by), rhs(int(cliques.size()) / divisor) {
    Vertices members;
    for (Vertices& clique : cliques) {
        std::sort(clique.begin(), clique.end());
        members.insert(members.end(), clique.begin(), clique.end());
    }
    std::sort(members.begin(), members.end());
    hash = rhs;
    for (auto first = members.begin(); first != members.end();) {
        const auto last = std::upper_bound(first, members.end(), *first);
        if (const int coefficient = int(last - first) / divisor) {
            terms.push_back({*first, coefficient});
            hash = Random(hash + (uint64_t(coefficient) << 32 | *first)).next();
        }
        first = last;
    }
}

void RowPool::add(RoundedRow row, Rows& fresh) {
    if (!hashes_.insert(row.hash).second)
        return;
    terms_ += row.terms.size();
    fresh.push_back(std::make_shared<const RoundedRow>(std::move(row)));
    entries_.push_back({fresh.back(), scans_});
}

Rows RowPool::violated(const std::vector<double>& point, Work& work) {
    constexpr Work row_work = 8;
    ++scans_;
    Rows found;
    for (Entry& entry : entries_)
        if (entry.row->violation(point) > min_violation) {
            entry.latest_use = scans_;
            found.push_back(entry.row);
        }
    work += Work(terms_) + row_work * Work(entries_.size());
    return found;
}

void RowPool::trim(size_t max_terms) {
    if (terms_ <= max_terms)
        return;
    for (Entry& entry : entries_)
        if (entry.row.use_count() > 1)  // some open node's program holds it
            entry.latest_use = scans_;
    std::stable_sort(entries_.begin(), entries_.end(), [](auto& a, auto& b) { return a.latest_use > b.latest_use; });
    while (terms_ > max_terms * 3 / 4) {  // with room to spare, so that sorting is rare
        terms_ -= entries_.back().row->terms.size();
        hashes_.erase(entries_.back().row->hash);
        entries_.pop_back();
    }
}

}  // namespace bnbstab
