// Vector primitives and the matrix product. Included inside a kernel namespace.

template <class T>
struct VectorOf {
    typedef T type __attribute__((vector_size(BNBSTAB_VECTOR_BYTES), may_alias));
};
template <class T>
using Vector = typename VectorOf<T>::type;
template <class T>
constexpr int lanes = BNBSTAB_VECTOR_BYTES / sizeof(T);

template <class T>
inline Vector<T>& at(T* address) {
    return *reinterpret_cast<Vector<T>*>(address);
}
template <class T>
inline const Vector<T>& at(const T* address) {
    return *reinterpret_cast<const Vector<T>*>(address);
}

template <class T>
inline T lane_sum(const Vector<T>& vector) {
    typedef T Short __attribute__((vector_size(16), may_alias));
    const Short* parts = reinterpret_cast<const Short*>(&vector);
    Short sum = parts[0];
    for (int part = 1; part < BNBSTAB_VECTOR_BYTES / 16; ++part)
        sum += parts[part];
    if constexpr (sizeof(T) == 4)
        return (sum[0] + sum[2]) + (sum[1] + sum[3]);
    else
        return sum[0] + sum[1];
}

// Lengths are rounded up to whole vectors here and below, so the padding of one operand must be zero.
template <class T>
inline T dot(const T* a, const T* b, int length) {
    Vector<T> even{}, odd{};
    int i = 0;
    for (; i + lanes<T> < length; i += 2 * lanes<T>) {
        even += at(a + i) * at(b + i);
        odd += at(a + i + lanes<T>) * at(b + i + lanes<T>);
    }
    if (i < length)
        even += at(a + i) * at(b + i);
    return lane_sum<T>(even + odd);
}

template <class T>
inline void add_multiple(T* target, T factor, const T* source, int length) {
    for (int i = 0; i < length; i += lanes<T>)
        at(target + i) += factor * at(source + i);
}

// A left operand that may be transposed.
template <class T>
struct Strided {
    const T* data;
    size_t row_step, column_step;
};

constexpr int tile_rows = 4;

template <int Width, class T>
inline void subtract_panel(int rows, int depth, Strided<T> a, const T* b, size_t b_stride, T* c, size_t c_stride) {
    for (int i = 0; i < rows; i += tile_rows) {
        Vector<T> sum[tile_rows][Width];
#pragma GCC unroll 16
        for (int e = 0; e < tile_rows * Width; ++e)
            sum[e / Width][e % Width] = at(c + (i + e / Width) * c_stride + e % Width * lanes<T>);
        const T* left = a.data + i * a.row_step;
        const T* right = b;
        for (int k = 0; k < depth; ++k, left += a.column_step, right += b_stride) {
#pragma GCC unroll 16
            for (int e = 0; e < tile_rows * Width; ++e)
                sum[e / Width][e % Width] -= left[e / Width * a.row_step] * at(right + e % Width * lanes<T>);
        }
#pragma GCC unroll 16
        for (int e = 0; e < tile_rows * Width; ++e)
            at(c + (i + e / Width) * c_stride + e % Width * lanes<T>) = sum[e / Width][e % Width];
    }
}

// C −= A·B. Every product here is thin in one dimension, where packing the operands as a BLAS does gains nothing.
template <class T>
void subtract_product(int rows, int columns, int depth, Strided<T> a, const T* b, size_t b_stride, T* c,
                      size_t c_stride) {
    int j = 0;
    for (; columns - j > 2 * lanes<T>; j += 3 * lanes<T>)
        subtract_panel<3>(rows, depth, a, b + j, b_stride, c + j, c_stride);
    if (columns - j > lanes<T>)
        subtract_panel<2>(rows, depth, a, b + j, b_stride, c + j, c_stride);
    else if (columns > j)
        subtract_panel<1>(rows, depth, a, b + j, b_stride, c + j, c_stride);
}

// Work on matrices up to this order is over too soon to look at the clock.
constexpr int unpolled_order = 128;

// Resolvents decay exponentially away from the diagonal, and x86 is very slow on subnormal numbers.
struct FlushSubnormals {
#ifdef BNBSTAB_X86
    unsigned saved = _mm_getcsr();
    FlushSubnormals() { _mm_setcsr(saved | 0x8040); }
    ~FlushSubnormals() { _mm_setcsr(saved); }
#endif
};

// Calls job(begin, end) on slices of [0, size), on the crew's threads if `size` is large enough to be worth it.
template <class Job>
void for_slices(int size, int slice, Crew& crew, const Job& job) {
    constexpr int least_shared = 256;
    if (size < least_shared)
        return job(0, size);
    const int count = (size + slice - 1) / slice;
    crew.for_each(count, [&](size_t number) {
        [[maybe_unused]] FlushSubnormals flush;
        const int begin = (count - 1 - int(number)) * slice;  // in a triangle the last are the longest
        job(begin, std::min(size, begin + slice));
    });
}
