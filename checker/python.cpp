// The checker as an extension module. bnbstab/proof/_compiled.pyi describes it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/tuple.h>

#include "colouring/check.hpp"

namespace nb = nanobind;

namespace {

using namespace checker;

template <class Number>
using Array = nb::ndarray<const Number, nb::ndim<1>, nb::c_contig>;

class PythonHost final : public Host {
public:
    // `open` takes gzip data, and gives the `read` of its content.
    PythonHost(nb::object read, nb::handle report, nb::handle open = {})
        : read_(std::move(read)), report_(report), open_(open) {}

    ~PythonHost() override {
        const nb::gil_scoped_acquire lock;
        read_.reset();
    }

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

    std::unique_ptr<Host> nested(std::string packed) override {
        const nb::gil_scoped_acquire lock;
        return std::make_unique<PythonHost>(open_(nb::bytes(packed.data(), packed.size())), report_);
    }

private:
    nb::object read_;
    nb::handle report_;
    nb::handle open_;
    std::string chunk_;
};

GraphPointer graph_of_arrays(const Array<int64_t>& indptr, const Array<Vertex>& indices, bool complement) {
    return std::make_shared<Graph>(std::vector<size_t>(indptr.data(), indptr.data() + indptr.size()),
                                   Vertices(indices.data(), indices.data() + indices.size()), complement);
}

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
        const GraphPointer graph = graph_of_arrays(indptr, indices, complement);
        claim = check(graph, Weights(weights.data(), weights.data() + weights.size()), host, threads);
    }
    const nb::bytes stable_set(reinterpret_cast<const char*>(claim.stable_set.data()),
                               sizeof(int64_t) * claim.stable_set.size());
    return {claim.value, nb::int_(nb::str(claim.upper_bound.text().c_str())), stable_set};
}

// The number of colours and the lower bound.
std::tuple<int64_t, int64_t> check_colouring_arrays(Array<int64_t> indptr, Array<Vertex> indices, nb::callable read,
                                                    nb::callable report, nb::callable open, size_t threads) {
    PythonHost host(read, report, open);
    const nb::gil_scoped_release unlocked;
    const ColouringClaim claim = check_colouring(graph_of_arrays(indptr, indices, false), host, threads);
    return {claim.value, claim.lower_bound};
}

}  // namespace

NB_MODULE(_compiled, module) {
    nb::exception<Located>(module, "Rejected");
    module.def("check", check_arrays);
    module.def("check_colouring", check_colouring_arrays);
}
