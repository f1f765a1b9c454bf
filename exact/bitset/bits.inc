// Vertex sets of a fixed number of words. Included inside a kernel namespace.

constexpr int block_bytes = BNBSTAB_VECTOR_BYTES < 32 ? 16 : 32;

// Scratch space is kept for each thread, since many searches are tiny.
template <class T>
T& scratch() {
    return platform::one_for_this_thread<T>();
}

template <int Words>
struct Bits {
    uint64_t words[Words] = {};

    // The same words as one vector, for the loops in which a compiler would not think of that.
    typedef uint64_t Wide __attribute__((vector_size(8 * Words)));
    Wide wide() const {
        Wide bits;
        std::memcpy(&bits, words, sizeof bits);
        return bits;
    }
    void assign(const Wide& bits) { std::memcpy(words, &bits, sizeof bits); }
    static bool any_in(const Wide& bits) {
#if BNBSTAB_VECTOR_BYTES >= 32
        if constexpr (Words == 4)
            return !_mm256_testz_si256(__m256i(bits), __m256i(bits));
#endif
        Bits copy;
        copy.assign(bits);
        return copy.any();
    }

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

constexpr uint16_t no_vertex = 0xFFFF;

#if BNBSTAB_VECTOR_BYTES >= 32
// Tests 32 chosen vertices against a set at once, by byte shuffles.
template <int Words>
class Selection {
public:
    // `no_vertex` is in no set.
    void choose(const uint16_t* vertices) {
        const __m256i low = _mm256_loadu_si256((const __m256i*)vertices);
        const __m256i high = _mm256_loadu_si256((const __m256i*)vertices + 1);
        const __m256i bit = _mm256_set1_epi16(7), powers_of_two = _mm256_set1_epi64x(0x8040201008040201);
        bit_of_ = _mm256_shuffle_epi8(powers_of_two, as_bytes(low & bit, high & bit));
        const __m256i bytes = as_bytes(_mm256_srli_epi16(low, 3), _mm256_srli_epi16(high, 3));
        for (int h = 0; h < halves; ++h)  // a byte of another half gets the top bit, for which a shuffle gives 0
            byte_of_[h] = _mm256_adds_epu8(bytes ^ _mm256_set1_epi8(char(16 * h)), _mm256_set1_epi8(0x70));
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
            bytes |= _mm256_shuffle_epi8(source, byte_of_[h]);
        }
        return _mm256_cmpeq_epi8(bytes & bit_of_, bit_of_);
    }

private:
    static constexpr int halves = (Words + 1) / 2;

    static __m256i as_bytes(__m256i low, __m256i high) {
        return _mm256_permute4x64_epi64(_mm256_packus_epi16(low, high), _MM_SHUFFLE(3, 1, 2, 0));
    }

    __m256i byte_of_[halves], bit_of_;
};
#endif
