#pragma once

// Vectors of numbers travel as flat NumPy arrays, other vectors as lists, and a Python graph as a view of its three
// arrays. The names given here are those of the stubs.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "common/graph.hpp"

namespace nb = nanobind;

namespace nanobind::detail {

template <class T>
using InputArray = ndarray<const T, c_contig, device::cpu>;

template <class T>
    requires std::is_arithmetic_v<T>
struct type_caster<std::vector<T>> {
    NB_TYPE_CASTER(std::vector<T>, const_name<std::is_integral_v<T>>("bnbstab.arrays.Ints", "bnbstab.arrays.Floats"))

    bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
        InputArray<T> array;
        if (!try_cast(source, array))
            return false;
        value.assign(array.data(), array.data() + array.size());
        return true;
    }

    static handle from_cpp(std::vector<T> source, rv_policy, cleanup_list*) {
        source.reserve(1);  // NumPy wants an address even for no entries
        auto* owned = new std::vector<T>(std::move(source));
        capsule owner(owned, [](void* data) noexcept { delete static_cast<std::vector<T>*>(data); });
        return cast(ndarray<numpy, T>(owned->data(), {owned->size()}, owner), rv_policy::reference).release();
    }
};

template <>
struct type_caster<bnbstab::Graph> {
    NB_TYPE_CASTER(bnbstab::Graph, const_name("bnbstab.graph.Graph"))

    bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
        if (!try_cast(getattr(source, "indptr", none()), indptr, false) ||
            !try_cast(getattr(source, "indices", none()), indices, false) ||
            !try_cast(getattr(source, "weights", none()), weights, false) || indptr.size() != weights.size() + 1)
            return false;
        value = {int(weights.size()), indptr.data(), indices.data(), weights.data()};
        return true;
    }

    InputArray<int64_t> indptr, weights;
    InputArray<int> indices;
};

}  // namespace nanobind::detail

namespace bnbstab {

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
using Doubles = std::vector<double>;

// Each file of bindings holds one of these, and the module runs them all when it is imported.
struct Binding {
    using Function = void (*)(nb::module_&);

    explicit Binding(Function bind) { all().push_back(bind); }

    static std::vector<Function>& all() {
        static std::vector<Function> functions;
        return functions;
    }
};

}  // namespace bnbstab
