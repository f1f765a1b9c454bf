// The checker as an extension module. bnbstab/proof/_compiled.pyi describes it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/tuple.h>

#include "check.hpp"
#include "refutation.hpp"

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

// The value, the upper bound and the stable set as int64. `read` gives the next decompressed bytes, none at the end,
// and raises EOFError with the reason if the file is damaged. `report` gets the number of records checked. Both run on
// the calling thread.
std::tuple<int64_t, nb::int_, nb::bytes> check_arrays(Array<int64_t> indptr, Array<Vertex> indices,
                                                      Array<int64_t> weights, bool complement, nb::callable read,
                                                      nb::callable report, size_t threads) {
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
    return {claim.value, nb::int_(nb::str(claim.upper_bound.text().c_str())), stable_set};
}

}  // namespace

NB_MODULE(_compiled, module) {
    nb::exception<Located>(module, "Rejected");
    module.def("check", check_arrays);
    nb::class_<Refutation>(module, "Refutation")
        .def(nb::init<size_t>())
        .def("assume", [](Refutation& self, Array<int32_t> numbers) { self.assume(numbers.data(), numbers.size()); })
        .def("follow", [](Refutation& self, nb::bytes proof) { return self.follow({proof.c_str(), proof.size()}); })
        .def("is_refuted", &Refutation::is_refuted);
}
