// Vertex sets of a fixed number of words. Included inside a kernel namespace.

// Scratch space is kept for each thread, since many searches are tiny.
template <class T>
T& scratch() {
    return platform::one_for_this_thread<T>();
}

template <int Words>
struct Bits {
    uint64_t words[Words] = {};

    void set(int v) { words[Words == 1 ? 0 : v >> 6] |= uint64_t(1) << (v & 63); }
    void reset(int v) { words[Words == 1 ? 0 : v >> 6] &= ~(uint64_t(1) << (v & 63)); }
    bool any() const {
        uint64_t all = 0;
        for (int w = 0; w < Words; ++w)
            all |= words[w];
        return all;
    }
    int count() const {
        int total = 0;
        for (int w = 0; w < Words; ++w)
            total += __builtin_popcountll(words[w]);
        return total;
    }
    bool has(int v) const { return words[Words == 1 ? 0 : v >> 6] >> (v & 63) & 1; }
    // The lowest member, or −1.
    int first() const {
        for (int w = 0; w < Words; ++w)
            if (words[w])
                return 64 * w + __builtin_ctzll(words[w]);
        return -1;
    }
    // The highest member, or −1.
    int last() const {
        for (int w = Words; w--;)
            if (words[w])
                return 64 * w + 63 - __builtin_clzll(words[w]);
        return -1;
    }
    Bits operator|(const Bits& other) const {
        Bits result;
        for (int w = 0; w < Words; ++w)
            result.words[w] = words[w] | other.words[w];
        return result;
    }
    Bits operator&(const Bits& other) const {
        Bits result;
        for (int w = 0; w < Words; ++w)
            result.words[w] = words[w] & other.words[w];
        return result;
    }
    Bits operator-(const Bits& other) const {
        Bits result;
        for (int w = 0; w < Words; ++w)
            result.words[w] = words[w] & ~other.words[w];
        return result;
    }
    // Writes the members in increasing order and returns their number.
    int list(int* out) const {
        int size = 0;
        for (int w = 0; w < Words; ++w)
            for (uint64_t word = words[w]; word; word &= word - 1)
                out[size++] = 64 * w + __builtin_ctzll(word);
        return size;
    }
};

#if BNBSTAB_VECTOR_BYTES >= 32
// Tests 32 chosen vertices against a set at once, by byte shuffles.
template <int Words>
struct alignas(32) Selection {
    static constexpr int halves = (Words + 1) / 2;
    uint8_t byte_of[halves][32], bit_of[32];

    void clear() {
        std::memset(byte_of, 0x80, sizeof byte_of);  // a shuffle gives 0 for an index with the top bit set
        std::memset(bit_of, 1, sizeof bit_of);
    }
    void put(int place, int v) {
        byte_of[halves > 1 ? v >> 7 : 0][place] = v >> 3 & 15;
        bit_of[place] = uint8_t(1 << (v & 7));
    }
    // −1 in each byte whose vertex is in the set.
    __m256i test(const Bits<Words>& set) const {
        __m256i bytes = _mm256_setzero_si256();
        for (int h = 0; h < halves; ++h) {
            __m256i source;
            if constexpr (Words == 1)
                source = _mm256_set1_epi64x(set.words[0]);
            else
                source = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i*)set.words + h));
            bytes |= _mm256_shuffle_epi8(source, _mm256_load_si256((const __m256i*)byte_of[h]));
        }
        const __m256i bits = _mm256_load_si256((const __m256i*)bit_of);
        return _mm256_cmpeq_epi8(bytes & bits, bits);
    }
};
#endif
