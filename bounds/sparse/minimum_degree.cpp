#include "bounds/sparse/minimum_degree.hpp"

#include <cmath>
#include <utility>

namespace bnbstab {
namespace {

constexpr double hub_degree = 10;    // times the root of the order; scanning such rows again and again is quadratic
constexpr double dense_share = 0.8;  // once a pivot meets so much of what is left, no order saves anything
constexpr Work work_an_entry = 5;

// An eliminated row becomes an element, which stands for the clique on its members. Rows that have become alike are
// merged into one, whose `size` counts them.
class QuotientGraph {
public:
    explicit QuotientGraph(const Pattern& pattern)
        : n_(pattern.order()), rows_(n_), lists_(n_), first_of_degree_(n_ + 1, none), left_(n_) {
        for (int i = 0; i < n_; ++i)
            if (pattern.length(i) > hub_degree * std::sqrt(n_))
                rows_[i].size = 0;
        for (int i = n_ - 1; i >= 0; --i) {
            rows_[i].last_merged = i;
            if (rows_[i].size == 0)
                continue;
            lists_[i].rows.assign(pattern.row(i).begin(), pattern.row(i).end());
            enqueue(i, pattern.length(i));
        }
    }

    Vertices order(int64_t max_entries, const Stop& stop, Work& work) {
        int64_t entries = 0;
        Work next_poll = 0;
        for (int pivot = dequeue_least(); pivot != none; pivot = dequeue_least()) {
            const int64_t size = rows_[pivot].size;
            const int64_t reach = form_element(pivot);
            entries += size * reach + size * (size + 1) / 2;
            if (entries + reach * reach / 2 > max_entries) {
                work += work_;
                return {};
            }
            if (reach > dense_share * left_)
                break;
            update_degrees(pivot);
            if (work_ > next_poll) {
                stop.check();
                next_poll = work_ + work_between_polls;
            }
        }
        work += work_;
        std::vector<bool> is_placed(n_);
        for (const int i : order_)
            is_placed[i] = true;
        for (int i = 0; i < n_; ++i)
            if (!is_placed[i])
                order_.push_back(i);
        return std::move(order_);
    }

private:
    static constexpr int none = -1;

    struct Row {
        int size = 1;    // 0 once it is eliminated or merged
        int degree = 0;  // of an element: the sizes of its members, or 0 once it is absorbed
        int mark = none;
        int outside = 0;  // of an element: its members' sizes outside the newest element
        int previous = none, next = none;
        int next_merged = none, last_merged = none;
    };
    struct Lists {
        Vertices rows;  // of an element: its members
        Vertices elements;
    };

    void enqueue(int i, int degree) {
        Row& row = rows_[i];
        row.degree = degree;
        row.previous = none;
        row.next = std::exchange(first_of_degree_[degree], i);
        if (row.next != none)
            rows_[row.next].previous = i;
        least_ = std::min(least_, degree);
    }

    void unlink(int i) {
        const Row& row = rows_[i];
        (row.previous == none ? first_of_degree_[row.degree] : rows_[row.previous].next) = row.next;
        if (row.next != none)
            rows_[row.next].previous = row.previous;
    }

    int dequeue_least() {
        while (least_ < n_ && first_of_degree_[least_] == none)
            ++least_;
        const int i = first_of_degree_[least_];
        if (i != none)
            unlink(i);
        return i;
    }

    // Returns the size of the element.
    int form_element(int pivot) {
        for (int i = pivot; i != none; i = rows_[i].next_merged)
            order_.push_back(i);
        left_ -= std::exchange(rows_[pivot].size, 0);
        Vertices members;
        int reach = 0;
        const auto gather = [&](Vertices& from) {
            work_ += work_an_entry * Work(from.size());
            for (const int i : from)
                if (rows_[i].size > 0 && std::exchange(rows_[i].mark, pivot) != pivot) {
                    members.push_back(i);
                    reach += rows_[i].size;
                    unlink(i);
                }
            Vertices().swap(from);
        };
        gather(lists_[pivot].rows);
        for (const int element : std::exchange(lists_[pivot].elements, {})) {
            gather(lists_[element].rows);
            rows_[element].degree = 0;
        }
        lists_[pivot].rows = std::move(members);
        return rows_[pivot].degree = reach;
    }

    void update_degrees(int pivot) {
        const Vertices& members = lists_[pivot].rows;
        for (const int i : members)
            for (const int element : lists_[i].elements) {
                Row& other = rows_[element];
                if (std::exchange(other.mark, pivot) != pivot)
                    other.outside = other.degree;
                other.outside -= rows_[i].size;
            }
        hashed_.clear();
        for (const int i : members)
            hashed_.emplace_back(prune(i, pivot), i);
        std::sort(hashed_.begin(), hashed_.end());
        for (size_t first = 0, other = 1; other < hashed_.size(); ++other)
            if (hashed_[first].first != hashed_[other].first || !merge(hashed_[first].second, hashed_[other].second))
                first = other;
        for (const int i : members)
            if (rows_[i].size > 0)
                enqueue(i, std::min(rows_[i].degree + rows_[pivot].degree, left_) - rows_[i].size);
    }

    // Drops what the new element covers, leaves in `degree` what lies outside it, and returns a hash of that.
    uint64_t prune(int i, int pivot) {
        auto& [rows, elements] = lists_[i];
        work_ += work_an_entry * Work(rows.size() + 2 * elements.size() + 10);
        std::erase_if(rows, [&](int j) { return rows_[j].size == 0 || rows_[j].mark == pivot; });
        std::erase_if(elements, [&](int element) { return rows_[element].outside <= 0; });
        int64_t outside = 0;
        uint64_t hash = 0;
        for (const int j : rows) {
            outside += rows_[j].size;
            hash += uint64_t(j) * uint64_t(j + 1);
        }
        for (const int element : elements) {
            outside += rows_[element].outside;
            hash += uint64_t(element) * uint64_t(element + 1);
        }
        elements.push_back(pivot);
        rows_[i].degree = int(std::min<int64_t>(outside, rows_[i].degree));
        return hash;
    }

    // Elements are listed by age and rows as the pattern has them, so lists that are alike mostly compare equal.
    bool merge(int kept, int other) {
        if (lists_[kept].rows != lists_[other].rows || lists_[kept].elements != lists_[other].elements)
            return false;
        rows_[kept].size += std::exchange(rows_[other].size, 0);
        rows_[rows_[kept].last_merged].next_merged = other;
        rows_[kept].last_merged = rows_[other].last_merged;
        lists_[other] = {};
        return true;
    }

    int n_;
    std::vector<Row> rows_;
    std::vector<Lists> lists_;
    Vertices first_of_degree_, order_;
    std::vector<std::pair<uint64_t, int>> hashed_;
    int left_, least_ = 0;
    Work work_ = 0;
};

}  // namespace

Vertices minimum_degree_order(const Pattern& pattern, int64_t max_entries, const Stop& stop, Work& work) {
    if (int64_t(pattern.columns.size()) / 2 > max_entries)
        return {};
    return QuotientGraph(pattern).order(max_entries, stop, work);
}

}  // namespace bnbstab
