// The stand-alone checker:  c++ -std=c++20 -O2 -pthread checker/main.cpp -o bnbstab-check
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>
#include <fstream>

#include "check.hpp"
#include "dimacs.hpp"

namespace {

using namespace checker;

constexpr const char* usage =
    "usage: bnbstab-check [--complement] [--unweighted] [--threads N] [--progress | --quiet] GRAPH CERTIFICATE\n"
    "GRAPH is a DIMACS text file. The exit status is 0 if the certificate is valid, 1 if it is not, and 2 if it\n"
    "could not be checked.";
constexpr size_t max_threads = 1024;

enum ExitStatus { valid, invalid, unchecked };

struct Options {
    std::vector<std::string> files;
    bool complement = false;
    bool unweighted = false;
    bool progress = isatty(STDERR_FILENO);
    size_t threads = std::max(1u, std::thread::hardware_concurrency());
};

Options parse_options(std::span<char*> arguments) {
    Options options;
    for (size_t index = 1; index < arguments.size(); ++index) {
        const std::string_view argument = arguments[index];
        if (argument == "--complement" || argument == "--clique") {
            options.complement = true;
        } else if (argument == "--unweighted") {
            options.unweighted = true;
        } else if (argument == "--progress" || argument == "--quiet") {
            options.progress = argument == "--progress";
        } else if (argument == "--threads" && ++index < arguments.size()) {
            char* end = nullptr;
            options.threads = std::strtoul(arguments[index], &end, 10);
            if (*end != '\0' || options.threads < 1 || options.threads > max_threads)
                throw std::runtime_error("--threads takes a whole number from 1 to " + text_of(max_threads));
        } else if (argument.starts_with('-')) {
            throw std::runtime_error(usage);
        } else {
            options.files.emplace_back(argument);
        }
    }
    if (options.files.size() != 2)
        throw std::runtime_error(usage);
    return options;
}

Instance read_instance(const Options& options) {
    std::ifstream input(options.files[0]);
    try {
        require(input.is_open(), std::strerror(errno));
        return DimacsReader::read(input, options.complement, options.unweighted);
    } catch (const Rejected& fault) {
        throw std::runtime_error(options.files[0] + ": " + fault.what());
    }
}

// The file becomes the standard input, from which the program gzip decompresses it. So no library is needed.
class GzipHost final : public Host {
public:
    GzipHost(const std::string& path, bool progress) : progress_(progress) {
        struct stat status;
        if (std::freopen(path.c_str(), "rb", stdin) == nullptr || fstat(fileno(stdin), &status) != 0)
            throw std::runtime_error(path + ": " + std::strerror(errno));
        if (S_ISDIR(status.st_mode))
            throw std::runtime_error(path + ": " + std::strerror(EISDIR));
        file_bytes_ = status.st_size;
        gzip_ = popen("gzip -dc 2>/dev/null", "r");
        if (gzip_ == nullptr)
            throw std::runtime_error("the program gzip cannot be run");
    }

    ~GzipHost() {
        if (gzip_ != nullptr)
            pclose(gzip_);
        if (progress_)
            std::fputs("\n", stderr);
    }

    std::string_view read() override {
        const size_t length = gzip_ == nullptr ? 0 : std::fread(chunk_.data(), 1, chunk_.size(), gzip_);
        if (length == 0 && gzip_ != nullptr) {
            const int status = pclose(gzip_);
            gzip_ = nullptr;
            if (WIFEXITED(status) && WEXITSTATUS(status) == command_not_found)
                throw std::runtime_error("the program gzip cannot be run");
            require(status == 0, "the file is not gzip, or is damaged");
        }
        return {chunk_.data(), length};
    }

    void report(uint64_t records) override {
        if (!progress_)
            return;
        std::string line = "\r" + text_of(records) + " records checked";
        if (file_bytes_ > 0)  // gzip shares this position in the file
            line += ", " + text_of(100 * lseek(fileno(stdin), 0, SEEK_CUR) / file_bytes_) + "% of the file read";
        std::fputs(line.c_str(), stderr);
    }

private:
    static constexpr int command_not_found = 127;

    bool progress_;
    off_t file_bytes_ = 0;
    std::FILE* gzip_ = nullptr;
    std::array<char, 1 << 16> chunk_;
};

// The exact decimal of a weight that is counted in the instance's integers.
std::string decimal(const Integer& weight, const Instance& instance) {
    const Integer whole = weight.floor_divided(instance.denominator);
    const auto rest = int64_t((weight - whole.times(instance.denominator)).clamped(0, instance.denominator));
    if (rest == 0)
        return whole.text();
    constexpr int64_t scale = DimacsReader::decimal_scale;
    const std::string places = text_of(scale + rest * (scale / instance.denominator));  // with a leading 1
    return whole.text() + "." + places.substr(1, places.find_last_not_of('0'));
}

std::string verdict(const Options& options) {
    const Instance instance = read_instance(options);
    GzipHost host(options.files[1], options.progress);
    const Claim claim = check(instance.graph, instance.weights, host, options.threads);
    if (claim.upper_bound == claim.value)
        return "the optimum is " + decimal(claim.value, instance);
    return "the optimum is between " + decimal(claim.value, instance) + " and " + decimal(claim.upper_bound, instance);
}

}  // namespace

int main(int count, char** arguments) {
    try {
        std::printf("valid: %s\n", verdict(parse_options({arguments, size_t(count)})).c_str());
        return valid;
    } catch (const Located& fault) {
        std::printf("invalid: %s\n", fault.what());
        return invalid;
    } catch (const std::bad_alloc&) {
        std::fputs("there is not enough memory\n", stderr);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
    }
    return unchecked;
}
