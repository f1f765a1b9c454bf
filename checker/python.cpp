// The checker as an extension module. bnbstab/proof/_compiled.pyi describes it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "check.hpp"

namespace nb = nanobind;

namespace {

using namespace checker;

template <class Number>
using Array = nb::ndarray<const Number, nb::ndim<1>, nb::c_contig>;

class PythonHost final : public Host {
public:
    PythonHost(nb::handle read, nb::handle report) : read_(read), report_(report) {}

    std::string_view read() override {
        const nb::gil_scoped_acquire lock;
        try {
            const auto bytes = nb::cast<nb::bytes>(read_());
            chunk_.assign(bytes.c_str(), bytes.size());
        } catch (const nb::python_error& error) {
            if (error.matches(PyExc_EOFError))
                throw Rejected(nb::str(error.value()).c_str());
            throw;
        }
        return chunk_;
    }

    void report(uint64_t records) override {
        const nb::gil_scoped_acquire lock;
        report_(records);  // running Python code also lets a pending Ctrl-C act
    }

private:
    nb::handle read_;
    nb::handle report_;
    std::string chunk_;
};

nb::tuple check_arrays(Array<int64_t> indptr, Array<Vertex> indices, Array<int64_t> weights, bool complement,
                       nb::callable read, nb::callable report, size_t threads) {
    PythonHost host(read, report);
    Claim claim;
    {
        const nb::gil_scoped_release unlocked;
        const auto graph =
            std::make_shared<Graph>(std::vector<size_t>(indptr.data(), indptr.data() + indptr.size()),
                                    Vertices(indices.data(), indices.data() + indices.size()), complement);
        claim = check(graph, Weights(weights.data(), weights.data() + weights.size()), host, threads);
    }
    const nb::bytes stable_set(reinterpret_cast<const char*>(claim.stable_set.data()),
                               sizeof(int64_t) * claim.stable_set.size());
    return nb::make_tuple(claim.value, nb::int_(nb::str(claim.upper_bound.text().c_str())), stable_set);
}

}  // namespace

NB_MODULE(_compiled, module) {
    nb::exception<Located>(module, "Rejected");
    module.def("check", check_arrays);
}
