#include "common/isa.hpp"
#include "exact/cliques/narrowing.hpp"

BNBSTAB_KERNEL_BEGIN
namespace {

constexpr int least_loss_divisor = 16;  // peeling goes on while a pass removes this part of the members

class Narrowing {
public:
    Narrowing(const BitMatrix& edges, const Weight* weights, Vertices& members, Work& work)
        : edges_(edges),
          weights_(weights),
          members_(members),
          words_(members.back() / 64 + 1),
          set_(words_),
          work_(work) {
        for (const int v : members)
            set_[v / 64] |= uint64_t(1) << v % 64;
    }

    // Returns whether another pass may pay.
    bool peel(Weight room) {
        Weight heaviest = 0;
        for (const int v : members_)
            heaviest = std::max(heaviest, weights_[v]);
        count_pass();
        const size_t removed = std::erase_if(members_, [&](int v) {
            const uint64_t* row = edges_.row(v);
            int degree = 0;
            for (int word = 0; word < words_; ++word)
                degree += std::popcount(row[word] & set_[word]);
            const bool is_light = room >= weights_[v] && degree <= (room - weights_[v]) / heaviest;
            set_[v / 64] &= ~(uint64_t(is_light) << v % 64);
            return is_light;
        });
        return !members_.empty() && removed * least_loss_divisor > members_.size();
    }

    bool colours_exceed(Weight room) {
        count_pass();
        std::vector<uint64_t> left = set_, free(words_);
        for (int first = 0; first < words_ && room >= 0;) {
            if (!left[first]) {
                ++first;
                continue;
            }
            std::copy(left.begin() + first, left.end(), free.begin() + first);
            Weight heaviest = 0;
            for (int word = first; word < words_; ++word)
                while (free[word]) {
                    const int v = 64 * word + std::countr_zero(free[word]);
                    left[word] ^= uint64_t(1) << v % 64;
                    free[word] &= free[word] - 1;
                    heaviest = std::max(heaviest, weights_[v]);
                    const uint64_t* row = edges_.row(v);
                    for (int later = word; later < words_; ++later)
                        free[later] &= ~row[later];
                }
            room -= heaviest;
        }
        return room < 0;
    }

    BitMatrix non_edges() {
        count_pass();
        BitMatrix among(int(members_.size()));
        for (int i = 0; i < among.order(); ++i) {
            const uint64_t* row = edges_.row(members_[i]);
            uint64_t* packed = among.row(i);
#if BNBSTAB_VECTOR_BYTES >= 32
            for (int word = 0, filled = 0; word < words_; filled += std::popcount(set_[word++])) {
                const uint64_t bits = _pext_u64(row[word], set_[word]);
                if (!bits)
                    continue;
                packed[filled / 64] |= bits << filled % 64;
                if (const uint64_t rest = bits >> 1 >> (63 - filled % 64))
                    packed[filled / 64 + 1] |= rest;
            }
#else
            for (int j = 0; j < among.order(); ++j)
                packed[j / 64] |= (row[members_[j] / 64] >> members_[j] % 64 & 1) << j % 64;
#endif
        }
        among.complement();
        return among;
    }

private:
    void count_pass() { work_ += Work(members_.size()) * (8 + words_ / 2); }

    const BitMatrix& edges_;
    const Weight* weights_;
    Vertices& members_;
    int words_;
    std::vector<uint64_t> set_;
    Work& work_;
};

}  // namespace

BitMatrix narrow_to_non_edges(const BitMatrix& edges, const Weight* weights, Vertices& members, Weight room,
                              Work& work) {
    Narrowing narrowing(edges, weights, members, work);
    if (!narrowing.colours_exceed(room))
        members.clear();
    const size_t before = members.size();
    while (!members.empty() && narrowing.peel(room)) {
    }
    if (members.size() < before && !narrowing.colours_exceed(room))
        members.clear();
    return narrowing.non_edges();
}

BNBSTAB_KERNEL_END
