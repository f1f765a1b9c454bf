#pragma once

#include <algorithm>
#include <unordered_map>

#include "bounds/cuts/cut.hpp"

namespace bnbstab {

// Distinct valid inequalities, the factors of product cuts.
class Pool {
public:
    struct Member {
        Inequality inequality;
        uint64_t hash;
        size_t last_use;
    };

    std::vector<Member> members;

    // Returns the member's position.
    int add(Inequality inequality) {
        uint64_t hash = mix_hash(0, inequality.terms.size(), inequality.rhs);
        for (const Term& term : inequality.terms)
            hash = mix_hash(hash, term.vertex, term.coefficient);
        const auto [found, fresh] = position_.try_emplace(hash, members.size());
        if (fresh)
            members.push_back({std::move(inequality), hash, 0});
        use(found->second);
        return int(found->second);
    }

    void use(size_t member) { members[member].last_use = ++clock_; }

    // Keeps those that were found, or gave a cut, most recently.
    void keep_recent(size_t count) {
        if (members.size() <= count)
            return;
        std::sort(members.begin(), members.end(), [](auto& a, auto& b) { return a.last_use > b.last_use; });
        members.resize(count);
        position_.clear();
        for (size_t i = 0; i < count; ++i)
            position_[members[i].hash] = i;
    }

private:
    std::unordered_map<uint64_t, size_t> position_;
    size_t clock_ = 0;
};

}  // namespace bnbstab
