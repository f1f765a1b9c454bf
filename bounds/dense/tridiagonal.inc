// Householder reduction A = Q T Qᵀ, and the way back. Included inside a kernel namespace.

template <class T>
class Tridiagonal {
public:
    std::vector<double> diagonal, beside;  // beside[i] joins i − 1 and i

    explicit Tridiagonal(int order)
        : diagonal(order),
          beside(order + 1),
          n_(order),
          reflectors_(order + block, order),
          vectors_(2, order),
          z_(block, order),
          w_(block, order),
          gram_(block, block) {}

    // Reads and destroys the lower triangle of `a`, and the whole of each vector-wide diagonal block.
    void reduce(Matrix<T>& a, const Stop& stop) {
        vectors_.clear();
        T *partner = vectors_[0], *product = vectors_[1];
        const T* previous = reflectors_[0];  // zero
        for (int k = n_ - 1; k >= 0; --k) {
            if (k % 32 == 31)
                stop.check();
            add_multiple(a[k], -previous[k], partner, k + 1);
            add_multiple(a[k], -partner[k], previous, k + 1);
            diagonal[k] = a[k][k];
            if (k == 0)
                break;
            T* reflector = reflectors_[k];
            beside[k] = make_reflector(a[k], k, reflector);
            std::fill_n(product, round_up(k + 1, Matrix<T>::padding), T(0));
            for (int row = 0; row < k; row += rows_at_once)
                update_and_multiply(a, row, previous, partner, reflector, product);
            std::fill(product + k, product + round_up(k + 1, Matrix<T>::padding), T(0));
            add_multiple(product, T(-0.5) * dot(product, reflector, k), reflector, k);
            previous = reflector;
            std::swap(partner, product);
        }
    }

    // P ← Q P Qᵀ. Reads the upper triangle of P and leaves the result there.
    void transform_back(Matrix<T>& p, Crew& crew, const Stop& stop) {
        int mirrored = 0;
        for (int last = (n_ - 1) % block; last < n_; last += block) {
            if (last > unpolled_order)
                stop.check();
            for (; mirrored < std::min(n_, round_up(last, tile_rows)); ++mirrored)
                for (int j = 0; j < mirrored; ++j)
                    p[mirrored][j] = p[j][mirrored];
            apply_block(p, std::max(1, last - block + 1), last, crew);
        }
    }

private:
    static constexpr int block = 16;
    static constexpr int columns_a_job = 48;  // whole panels of the product, and whole cache lines
    static constexpr int rows_at_once = lanes<T> < 4 ? lanes<T> : 4;

    // Writes u, |u|² = 2 or u = 0, such that I − uuᵀ maps row[0..length) onto the last axis. Returns the image.
    static T make_reflector(const T* row, int length, T* u) {
        std::copy_n(row, length, u);
        const T last = u[length - 1], norm = std::sqrt(dot(u, u, length));
        if (norm < T(1e-15)) {  // the matrix has entries of order 1
            std::fill_n(u, length, T(0));
            return 0;
        }
        const T image = last > 0 ? -norm : norm, scale = 1 / std::sqrt(norm * (norm + std::abs(last)));
        for (int i = 0; i < length; i += lanes<T>)
            at(u + i) *= scale;
        u[length - 1] = (last - image) * scale;
        return image;
    }

    // One pass over a few rows does both A −= vwᵀ + wvᵀ for the last reflector and product += A·u for the next.
    static inline void update_and_multiply(Matrix<T>& a, int first, const T* v, const T* w, const T* u, T* product) {
        Vector<T> sum[rows_at_once] = {};
        T* rows[rows_at_once];
        T v_row[rows_at_once], w_row[rows_at_once], u_row[rows_at_once];
        for (int r = 0; r < rows_at_once; ++r) {
            rows[r] = a[first + r];
            v_row[r] = v[first + r];
            w_row[r] = w[first + r];
            u_row[r] = u[first + r];
        }
        for (int j = 0;; j += lanes<T>) {
            const Vector<T> v_j = at(v + j), w_j = at(w + j), u_j = at(u + j);
            Vector<T> mirror = at(product + j);
#pragma GCC unroll 4
            for (int r = 0; r < rows_at_once; ++r) {
                const Vector<T> entry = at(rows[r] + j) - v_row[r] * w_j - w_row[r] * v_j;
                at(rows[r] + j) = entry;
                sum[r] += entry * u_j;
                mirror += entry * u_row[r];
            }
            if (j + lanes<T> > first)
                break;  // the diagonal block is stored whole
            at(product + j) = mirror;
        }
        for (int r = 0; r < rows_at_once; ++r)
            product[first + r] += lane_sum<T>(sum[r]);
    }

    // The reflectors first..last multiply to I − UᵀZ, and act on the leading `last` coordinates.
    void apply_block(Matrix<T>& p, int first, int last, Crew& crew) {
        const int count = last - first + 1, m = last;
        const size_t stride = p.stride();
        const T* u = reflectors_[first];
        z_.clear();
        w_.clear();
        for (int j = 0; j < count; ++j) {
            std::copy_n(u + j * stride, m, z_[j]);
            for (int i = 0; i < j; ++i)
                add_multiple(z_[j], -dot(u + i * stride, u + j * stride, m), z_[i], m);
        }
        // With Y = ZP and W = Y − ½(YZᵀ)U, the new P is P − UᵀW − WᵀU.
        for_slices(n_, columns_a_job, crew, [&](int begin, int end) {
            subtract_product<T>(count, end - begin, m, {z_[0], stride, 1}, p[0] + begin, stride, w_[0] + begin, stride);
        });
        for (int j = 0; j < count; ++j) {
            for (int i = 0; i < n_; i += lanes<T>)
                at(w_[j] + i) = -at(w_[j] + i);
            for (int i = 0; i <= j; ++i)
                gram_[i][j] = gram_[j][i] = T(0.5) * dot(w_[j], z_[i], m);
        }
        subtract_product<T>(count, m, count, {gram_[0], gram_.stride(), 1}, u, stride, w_[0], stride);
        for_slices(n_, columns_a_job, crew, [&](int begin, int end) {
            subtract_product<T>(m, end - begin, count, {u, 1, stride}, w_[0] + begin, stride, p[0] + begin, stride);
            if (begin < m)
                subtract_product<T>(m, std::min(end, m) - begin, count, {w_[0], 1, stride}, u + begin, stride,
                                    p[0] + begin, stride);
        });
    }

    int n_;
    Matrix<T> reflectors_, vectors_, z_, w_, gram_;
};
