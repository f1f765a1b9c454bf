// The loops over whole lines of an `Inverse`. Lines are aligned, and their lengths are multiples of its block.

#include "common/isa.hpp"
#include "exact/linear/inverse.hpp"

BNBSTAB_KERNEL_BEGIN
namespace {

typedef double Lanes __attribute__((vector_size(BNBSTAB_VECTOR_BYTES), may_alias));
constexpr int lane_count = BNBSTAB_VECTOR_BYTES / sizeof(double);
constexpr int vectors_a_block = Inverse::block / lane_count;

double total(const Lanes* sums) {
    Lanes sum = sums[0];
    for (int part = 1; part < vectors_a_block; ++part)
        sum += sums[part];
    double result = 0;
#pragma omp simd reduction(+ : result)
    for (int lane = 0; lane < lane_count; ++lane)
        result += sum[lane];
    return result;
}

}  // namespace

double dot_lines(const double* first, const double* second, int length) {
    const Lanes* left = reinterpret_cast<const Lanes*>(first);
    const Lanes* right = reinterpret_cast<const Lanes*>(second);
    Lanes sums[vectors_a_block] = {};
    for (int at = 0; at < length / lane_count; at += vectors_a_block)
        for (int part = 0; part < vectors_a_block; ++part)
            sums[part] += left[at + part] * right[at + part];
    return total(sums);
}

void add_line(double* target, const double* source, double factor, int length) {
    Lanes* changed = reinterpret_cast<Lanes*>(target);
    const Lanes* added = reinterpret_cast<const Lanes*>(source);
    for (int at = 0; at < length / lane_count; ++at)
        changed[at] += factor * added[at];
}

double dot_and_subtract_line(double* target, const double* source, double factor, int length) {
    Lanes* changed = reinterpret_cast<Lanes*>(target);
    const Lanes* subtracted = reinterpret_cast<const Lanes*>(source);
    Lanes sums[vectors_a_block] = {};
    for (int at = 0; at < length / lane_count; at += vectors_a_block)
        for (int part = 0; part < vectors_a_block; ++part) {
            const Lanes old = changed[at + part];
            const Lanes other = subtracted[at + part];
            sums[part] += old * other;
            changed[at + part] = old - factor * other;
        }
    return total(sums);
}

BNBSTAB_KERNEL_END
