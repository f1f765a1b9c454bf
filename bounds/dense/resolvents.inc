// The positive part of a tridiagonal matrix, without eigenvectors. Included inside a kernel namespace.
//
// |x| = (2/π) ∫ x² / (x² + t²) dt, and x² / (x² + t²) = 1 − t·Im 1/(x − it). A quadrature rule turns |T| into a sum of
// inverses of shifted tridiagonal matrices. Each takes O(n²) vectorised work, and clusters of eigenvalues, which
// symmetric graphs are full of, need no care.

template <class T>
class Resolvents {
public:
    // The midpoint rule after the substitution t = gap·sc(u), with sinh for the elliptic function. On [−1, 1] it
    // misses |x| by about `gap` near zero and by 4·exp(−π²·poles / log(4/gap)) elsewhere.
    explicit Resolvents(int order)
        : n_(order),
          forward_(order, 2 * poles),
          backward_(order, 2 * poles),
          ratio_(order, 2 * poles),
          centre_(order, 2 * poles) {
        const double step = std::log(4 / gap) / poles;
        for (int j = 0; j < poles / 2; ++j) {
            const double sine = std::sinh((j + 0.5) * step);
            const double slope = 2 / std::numbers::pi * step * std::cosh((j + 0.5) * step);
            node_[j] = gap * sine;
            weight_[j] = gap * slope;
            node_[poles - 1 - j] = 1 / sine;
            weight_[poles - 1 - j] = slope / (sine * sine);
        }
    }

    // Writes (T + |T|) / 2 to the upper triangle of `out`. The norm of T must be at most `norm`.
    void positive_part(const double* diagonal, const double* beside, double norm, Matrix<T>& out, Crew& crew,
                       const Stop& stop) {
        factor(diagonal, beside, norm);
        out.clear();
        for_slices(n_, columns_a_job, crew, [&](int begin, int end) {
            if (begin > unpolled_order)
                stop.check();
            for (int column = begin; column < end; column += lanes<T>)
                for (int pole = 0; pole < poles; pole += poles_at_once)
                    add_columns(column, pole, out);
        });
        const double constant = norm * std::accumulate(weight_, weight_ + poles, 0.0);
        for (int i = 0; i < n_; ++i) {
            double sum = 0;
            for (int j = 0; j < poles; ++j)
                sum += centre_[i][poles + j];
            out[i][i] = T((diagonal[i] + constant) / 2 + sum);
            if (i)
                out[i - 1][i] += T(beside[i] / 2);
        }
    }

private:
    static constexpr int poles = sizeof(T) == 4 ? 20 : 64, poles_at_once = 4;
    static constexpr int columns_a_job = 32;  // whole cache lines, so that no two threads write to one
    static constexpr double gap = sizeof(T) == 4 ? 2e-5 : 2e-10;

    // Rows hold the real parts of all poles, then the imaginary parts.
    // inverse[i] = 1 / (diagonal[i] − it − coupling² · inverse[the row before]), from one end to the other.
    void pivots(const double* diagonal, const double* beside, double norm, bool upwards, Matrix<double>& inverse) {
        const double* before = inverse[n_];  // zero
        for (int step = 0; step < n_; ++step) {
            const int i = upwards ? n_ - 1 - step : step;
            const double coupling = beside[i + upwards] * beside[i + upwards];
            double* row = inverse[i];
            for (int j = 0; j < poles; ++j) {
                const double real = diagonal[i] - coupling * before[j];
                const double imaginary = -norm * node_[j] - coupling * before[poles + j];
                const double scale = 1 / (real * real + imaginary * imaginary);
                row[j] = real * scale;
                row[poles + j] = -imaginary * scale;
            }
            before = row;
        }
    }

    // The inverse G has G[i][j] = ratio[i] · G[i + 1][j] above the diagonal. `centre` is its weighted diagonal.
    void factor(const double* diagonal, const double* beside, double norm) {
        pivots(diagonal, beside, norm, false, forward_);
        pivots(diagonal, beside, norm, true, backward_);
        for (int i = 0; i < n_; ++i) {
            const double *above = forward_[i ? i - 1 : n_], *below = backward_[i + 1], *own = forward_[i];
            const double up = beside[i] * beside[i], down = beside[i + 1] * beside[i + 1], next = beside[i + 1];
            T *ratio = ratio_[i], *centre = centre_[i];
            for (int j = 0; j < poles; ++j) {
                const double real = diagonal[i] - up * above[j] - down * below[j];
                const double imaginary = -norm * node_[j] - up * above[poles + j] - down * below[poles + j];
                const double scale = -0.5 * norm * norm * node_[j] * weight_[j] / (real * real + imaginary * imaginary);
                centre[j] = T(real * scale);
                centre[poles + j] = T(-imaginary * scale);
                ratio[j] = T(-next * own[j]);
                ratio[poles + j] = T(-next * own[poles + j]);
            }
        }
    }

    inline void add_columns(int column, int pole, Matrix<T>& out) const {
        Vector<T> real[poles_at_once] = {}, imaginary[poles_at_once] = {};
        for (int i = std::min(n_, column + lanes<T>) - 1; i >= 0; --i) {
            const T* ratio = ratio_[i] + pole;
            Vector<T> sum = at(out[i] + column);
#pragma GCC unroll 4
            for (int j = 0; j < poles_at_once; ++j) {
                const Vector<T> rotated = real[j] * ratio[j] - imaginary[j] * ratio[poles + j];
                imaginary[j] = real[j] * ratio[poles + j] + imaginary[j] * ratio[j];
                real[j] = rotated;
                sum += imaginary[j];
            }
            at(out[i] + column) = sum;
            if (i < column)
                continue;
            const Vector<T> unit = at(identity_[i - column]);
#pragma GCC unroll 4
            for (int j = 0; j < poles_at_once; ++j) {
                real[j] += unit * centre_[i][pole + j];
                imaginary[j] += unit * centre_[i][poles + pole + j];
            }
        }
    }

    static Matrix<T> make_identity() {
        Matrix<T> identity(lanes<T>, lanes<T>);
        for (int i = 0; i < lanes<T>; ++i)
            identity[i][i] = 1;
        return identity;
    }

    int n_;
    double node_[poles], weight_[poles];
    Matrix<double> forward_, backward_;
    Matrix<T> ratio_, centre_, identity_ = make_identity();
};
