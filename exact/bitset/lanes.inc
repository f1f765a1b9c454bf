// Rows with one lane for each clique, and sets of such lanes. Included inside a kernel namespace.

// One bit for each byte of a block in which every byte is 0 or −1.
template <class Block>
inline uint32_t true_bytes(const Block& block) {
#if BNBSTAB_VECTOR_BYTES >= 32
    return uint32_t(_mm256_movemask_epi8(__m256i(block)));
#elif defined(BNBSTAB_X86)
    return uint32_t(_mm_movemask_epi8(__m128i(block)));
#elif defined(__aarch64__)
    constexpr uint8x16_t bit_of_byte = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const uint8x16_t bits = uint8x16_t(block) & bit_of_byte;
    return vaddv_u8(vget_low_u8(bits)) | vaddv_u8(vget_high_u8(bits)) << 8;
#else
    uint32_t mask = 0;
    for (int word = 0; word < block_bytes / 8; ++word) {  // the product gathers the low bit of each byte
        uint64_t bytes;
        std::memcpy(&bytes, reinterpret_cast<const char*>(&block) + 8 * word, 8);
        mask |= uint32_t((bytes & 0x0101010101010101ULL) * 0x0102040810204080ULL >> 56) << 8 * word;
    }
    return mask;
#endif
}

template <class Lane, int Bytes>
struct Lanes {
    static constexpr int capacity = Bytes / sizeof(Lane), blocks = Bytes / block_bytes;

    typedef Lane Block __attribute__((vector_size(block_bytes), aligned(block_bytes), may_alias));

    // One bit for each byte of a row, of which each lane uses its first.
    using Mask = Bits<(Bytes + 63) / 64>;

    static int bit_of(unsigned lane) { return lane * sizeof(Lane); }
    static int lane_of(unsigned bit) { return bit / sizeof(Lane); }

    struct Row {
        Block block[blocks];

        Lane& operator[](int lane) { return reinterpret_cast<Lane*>(block)[lane]; }
        Lane operator[](int lane) const { return reinterpret_cast<const Lane*>(block)[lane]; }

        // The lanes that `change` turns to zero.
        template <class Change>
        Mask zero_after(Change change) const {
            constexpr uint32_t first_bytes = sizeof(Lane) == 1 ? 0xFFFFFFFF : 0x55555555;
            Mask mask;
            for (int b = 0; b < blocks; ++b) {
                const uint64_t zero = true_bytes(change(block[b]) == 0) & first_bytes;
                mask.words[b * block_bytes / 64] |= zero << b * block_bytes % 64;
            }
            return mask;
        }
        Mask empty() const { return zero_after(Unchanged()); }
        Mask without_top_bit() const { return zero_after(TopBit()); }
        Mask at_most_one() const { return zero_after(WithoutLowest<1>()); }
        Mask at_most_two() const { return zero_after(WithoutLowest<2>()); }

        // A write to the lane alone would stall the next read of the whole row.
        void set_top_bit(int lane) {
            for (int b = 0; b < blocks; ++b) {
                Block bits;
                std::memcpy(&bits, &lone_top_bit[capacity - lane + b * capacity / blocks], sizeof bits);
                block[b] |= bits;
            }
        }
    };

    static constexpr Lane top_bit = Lane(1 << (8 * sizeof(Lane) - 1));

private:
    // Not lambdas, which would not be compiled for the kernel's instruction set.
    struct TopBit {
        Block operator()(const Block& block) const { return block & top_bit; }
    };
    struct Unchanged {
        Block operator()(const Block& block) const { return block; }
    };
    template <int Count>
    struct WithoutLowest {
        Block operator()(Block block) const {
            for (int i = 0; i < Count; ++i)
                block &= block - 1;
            return block;
        }
    };

    static constexpr std::array<Lane, 2 * capacity> lone_top_bit = [] {
        std::array<Lane, 2 * capacity> lanes{};
        lanes[capacity] = top_bit;
        return lanes;
    }();
};
