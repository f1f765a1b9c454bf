#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace bnbstab {

// The `limit` items with the highest scores. Ties go to the earlier item, so that the choice is the same everywhere.
template <class Item>
class Best {
public:
    // Under a group, equal scores mark the images of one item, and `one_of_equals` keeps only the first of them.
    Best(int limit, float threshold, bool one_of_equals = false)
        : limit_(limit), threshold_(threshold), one_of_equals_(one_of_equals) {}

    float threshold() const { return threshold_; }

    void offer(float score, Item item) {
        if (!(score > threshold_))
            return;
        items_.push_back({score, offered_++, std::move(item)});
        if (items_.size() >= 2 * limit_ + 8)
            trim();
    }

    template <class Visit>
    void for_each(Visit visit) {
        trim();
        for (Scored& scored : items_)
            visit(scored.score, scored.item);
    }

private:
    static constexpr float equality = 2e-5f;  // relative; images differ only by the order of a short sum

    struct Scored {
        float score;
        size_t arrival;
        Item item;
    };

    void trim() {
        std::sort(items_.begin(), items_.end(), [](const Scored& a, const Scored& b) {
            return a.score != b.score ? a.score > b.score : a.arrival < b.arrival;
        });
        const auto are_equal = [](const Scored& a, const Scored& b) {
            return a.score - b.score <= equality * std::abs(a.score);
        };
        if (one_of_equals_)
            items_.erase(std::unique(items_.begin(), items_.end(), are_equal), items_.end());
        if (items_.size() <= limit_)
            return;
        threshold_ = items_[limit_].score;
        items_.erase(items_.begin() + limit_, items_.end());
    }

    size_t limit_, offered_ = 0;
    float threshold_;
    bool one_of_equals_;
    std::vector<Scored> items_;
};

}  // namespace bnbstab
