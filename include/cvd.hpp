// Owning C++17 types over cvd.h, which documents each call. Errors are thrown as cvd::Error.
// Every type that owns a C handle has get(), for the parts of the C interface that are not wrapped.
//
// Start with Graph, Options, solve() and Solution. The namespace detail is not for callers.
#ifndef CVD_HPP
#define CVD_HPP

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <iterator>
#include <limits>
#include <memory>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>
#ifdef _WIN32
#include <filesystem>
#endif

#include "cvd.h"

namespace cvd {

using Vertex = std::uint32_t;
using Edge = std::array<Vertex, 2>;
// An induced path: an end, the middle, the other end.
using Path = std::array<Vertex, 3>;

// The name of a file: a string, which on Windows must be UTF-8, or a std::filesystem::path.
#ifdef _WIN32
// On Windows a path does not convert to std::string by itself, and its string() may be in the code page.
struct FileName : std::string {
    using std::string::string;
    FileName(std::string utf8) : std::string(std::move(utf8)) {}
    FileName(const std::filesystem::path &path) {
        const auto utf8 = path.u8string();
        assign(utf8.begin(), utf8.end());
    }
};
#else
using FileName = std::string;
#endif

enum class Mode : cvd_mode {
    approx = CVD_MODE_APPROX,
    improve = CVD_MODE_IMPROVE,
    exact = CVD_MODE_EXACT,
    lp = CVD_MODE_LP,
};

enum class Measure : cvd_measure { distance = CVD_MEASURE_DISTANCE, score = CVD_MEASURE_SCORE };

// The fate of a vertex over all optimal solutions.
enum class Tie : cvd_tie {
    kept = CVD_TIE_KEPT,
    forced = CVD_TIE_FORCED,
    either = CVD_TIE_EITHER,
    unknown = CVD_TIE_UNKNOWN,
};

namespace detail {

// A copy of a C array. It is empty if the array is NULL.
template <class T> std::vector<T> copied(const T *first, std::size_t count) {
    return first ? std::vector<T>(first, first + count) : std::vector<T>();
}

inline std::optional<double> unless_nan(double value) {
    return std::isnan(value) ? std::nullopt : std::optional<double>(value);
}

inline std::optional<std::string> unless_null(const char *text) {
    return text ? std::optional<std::string>(text) : std::nullopt;
}

inline std::optional<Path> path_at(const Vertex *path) {
    return path ? std::optional<Path>({path[0], path[1], path[2]}) : std::nullopt;
}

// Owns a C handle, and frees it with `Free`. It can be moved, but not copied.
template <class T, void (*Free)(T *)> class Handle {
  public:
    explicit Handle(T *owned = nullptr) noexcept : handle_(owned) {}
    T *get() noexcept { return handle_.get(); }
    const T *get() const noexcept { return handle_.get(); }

  private:
    struct Deleter {
        void operator()(T *handle) const noexcept { Free(handle); }
    };
    std::unique_ptr<T, Deleter> handle_;
};

} // namespace detail

enum class Severity : cvd_severity {
    note = CVD_SEVERITY_NOTE,
    warning = CVD_SEVERITY_WARNING,
    error = CVD_SEVERITY_ERROR,
};

// One finding about the input. See cvd_diagnostic_kind and the functions after it.
struct Diagnostic {
    struct Remedy {
        std::string text;
        std::optional<std::string> option, value, omits;
    };
    std::string kind, cause;
    Severity severity;
    std::optional<std::string> file;
    // Counts from 1. It is 0 if the finding is about no line.
    std::uint64_t line;
    std::vector<Remedy> remedies;

    explicit Diagnostic(const cvd_diagnostic *lent)
        : kind(cvd_diagnostic_kind(lent)), cause(cvd_diagnostic_cause(lent)),
          severity(static_cast<Severity>(cvd_diagnostic_severity(lent))),
          file(detail::unless_null(cvd_diagnostic_file(lent))), line(cvd_diagnostic_line(lent)) {
        for (std::size_t i = 0; const char *text = cvd_diagnostic_remedy(lent, i); i++) {
            remedies.push_back({text, detail::unless_null(cvd_diagnostic_remedy_option(lent, i)),
                                detail::unless_null(cvd_diagnostic_remedy_value(lent, i)),
                                detail::unless_null(cvd_diagnostic_remedy_omits(lent, i))});
        }
    }
};

class Error : public std::runtime_error {
  public:
    // Takes the message and the path from this thread's last failure in C.
    explicit Error(cvd_status status, const cvd_diagnostic *refusal = nullptr)
        : std::runtime_error(cvd_last_error()), status_(status),
          path_(detail::path_at(cvd_last_error_path())) {
        if (refusal) diagnostic_.emplace(refusal);
    }
    // For a failure that this wrapper finds itself, such as an argument that cannot be passed to C.
    Error(cvd_status status, const std::string &message)
        : std::runtime_error(message), status_(status) {}
    cvd_status status() const noexcept { return status_; }
    // The path at fault, for infeasible fixings and for a start that is no solution.
    const std::optional<Path> &path() const noexcept { return path_; }
    // Why a file was refused.
    const std::optional<Diagnostic> &diagnostic() const noexcept { return diagnostic_; }

  private:
    cvd_status status_;
    std::optional<Path> path_;
    std::optional<Diagnostic> diagnostic_;
};

namespace detail {

// Throws unless the C call succeeded.
inline void ok(cvd_status status) {
    if (status != CVD_OK) throw Error(status);
}

inline std::vector<std::array<std::uint32_t, 2>> copied_pairs(const std::uint32_t *first,
                                                              std::size_t count) {
    std::vector<std::array<std::uint32_t, 2>> pairs;
    for (std::size_t i = 0; i < count; i++) pairs.push_back({first[2 * i], first[2 * i + 1]});
    return pairs;
}

// Copies all items of an indexed C getter, from the index 0 up to the first NULL.
template <class Item = std::string, class Get, class T> std::vector<Item> lent(Get get, const T *handle) {
    std::vector<Item> all;
    while (const auto *item = get(handle, static_cast<std::uint32_t>(all.size()))) all.emplace_back(item);
    return all;
}

// As made(), for a C function that reads files. `arguments` must include `options`, from which an Error
// gets its diagnostic.
template <class T, class Read, class... Arguments>
T *read_with(const cvd_read_options *options, Read read, Arguments... arguments) {
    T *handle = nullptr;
    const cvd_status status = read(arguments..., &handle);
    if (status != CVD_OK) throw Error(status, cvd_read_options_diagnostic(options));
    return handle;
}

// Calls the C function `make` with `arguments` and an output, and returns the new handle.
template <class T, class Make, class... Arguments> T *made(Make make, Arguments... arguments) {
    T *handle = nullptr;
    ok(make(arguments..., &handle));
    return handle;
}

// Refuses a text with a NUL in it, which C would silently cut short.
inline const char *c_string(const std::string &text) {
    if (text.find('\0') == std::string::npos) return text.c_str();
    throw Error(CVD_ERROR_INVALID_ARGUMENT,
                "a NUL character follows \"" + std::string(text.c_str()) + "\" in a string");
}

template <class Text> std::vector<const char *> c_strings(const std::vector<Text> &texts) {
    std::vector<const char *> pointers;
    for (const std::string &text : texts) pointers.push_back(c_string(text));
    return pointers;
}

// Copies a string that a C getter lent. NULL throws, with the message of this thread's last failure.
inline std::string text(const char *lent) {
    if (!lent) throw Error(CVD_ERROR_NULL_POINTER);
    return lent;
}

// The edges as the flat array that C takes.
inline const Vertex *pairs(const std::vector<Edge> &edges) {
    static_assert(sizeof(Edge) == 2 * sizeof(Vertex));
    return edges.empty() ? nullptr : edges[0].data();
}

// Whether the unsigned type T can hold `number` exactly.
template <class T, class Number> bool holds(Number number) {
    if constexpr (std::is_floating_point_v<Number>) {
        // Converting a float that is out of range is undefined.
        const Number end = std::ldexp(Number(1), std::numeric_limits<T>::digits);
        if (!std::isfinite(number) || number >= end) return false;
    }
    if constexpr (!std::is_unsigned_v<Number>) {
        if (number < 0) return false;
    }
    return static_cast<Number>(static_cast<T>(number)) == number;
}

// The built-in number type through which an object of `Class` is converted. Unary plus finds that type if
// the class converts to just one. Otherwise it is T.
template <class T, class Class, class = void> struct NumberOf {
    using type = T;
};
template <class T, class Class>
struct NumberOf<T, Class,
                std::enable_if_t<std::is_arithmetic_v<decltype(+std::declval<Class>())>>> {
    using type = decltype(+std::declval<Class>());
};

// A parameter that takes whatever converts to T. A plain T would silently wrap -1 or cut 2.5. An Argument
// keeps the value as it was passed, so that exactly() can refuse it.
template <class T> class Argument {
  public:
    Argument() = default;
    template <class Number, std::enable_if_t<!std::is_class_v<Number> &&
                                                 std::is_convertible_v<Number, T>,
                                             int> = 0>
    Argument(Number number) : nearest_(static_cast<double>(number)), whole_(std::nullopt) {
        if (holds<std::uint64_t>(+number)) whole_ = static_cast<std::uint64_t>(number);
    }
    template <class Class, std::enable_if_t<std::is_class_v<std::remove_reference_t<Class>> &&
                                                std::is_convertible_v<Class, T>,
                                            int> = 0>
    Argument(Class &&object)
        : Argument(static_cast<typename NumberOf<T, Class>::type>(std::forward<Class>(object))) {}

    double nearest() const noexcept { return nearest_; }
    // The value, if it is a whole number of 64 bits.
    const std::optional<std::uint64_t> &whole() const noexcept { return whole_; }

    // The value as the unsigned type T. Throws `status` if that would change it.
    T exactly(const char *name, cvd_status status) const {
        if (whole_ && holds<T>(*whole_)) return static_cast<T>(*whole_);
        std::ostringstream message;
        message.precision(std::numeric_limits<double>::digits10);
        message << name << ' ' << nearest_ << " is not a whole number from 0 to 2^"
                << std::numeric_limits<T>::digits << " - 1";
        throw Error(status, message.str());
    }

  private:
    double nearest_ = 0;
    std::optional<std::uint64_t> whole_ = 0;
};

inline Vertex vertex(Argument<Vertex> v) {
    return v.exactly("vertex", CVD_ERROR_VERTEX_OUT_OF_RANGE);
}

inline Vertex vertex_count(Argument<Vertex> count) {
    return count.exactly("vertex count", CVD_ERROR_INVALID_ARGUMENT);
}

// The indices as the unsigned type T. Throws `status` if that would change one.
template <class T, class Index>
std::vector<T> converted(const Index *first, std::size_t count, const char *name, cvd_status status) {
    static_assert(std::is_integral_v<Index>, "an index is an integer");
    if (!first && count > 0) throw Error(CVD_ERROR_NULL_POINTER, std::string(name) + " array is null");
    std::vector<T> indices(count);
    std::transform(first, first + count, indices.begin(), [&](Index index) {
        return holds<T>(index) ? static_cast<T>(index) : Argument<T>(index).exactly(name, status);
    });
    return indices;
}

} // namespace detail

// Vertices, counts and the parts of a fraction may be numbers of any type. One that is negative,
// fractional or too large is an Error.
class Graph : public detail::Handle<cvd_graph, cvd_graph_free> {
  public:
    explicit Graph(Vertex vertex_count = 0, const std::vector<Edge> &edges = {})
        : Handle(detail::made<cvd_graph>(cvd_graph_new, vertex_count)) {
        add_edges(edges);
    }
    template <class Number, std::enable_if_t<std::is_convertible_v<Number, Vertex> &&
                                                 std::is_copy_constructible_v<Number>,
                                             int> = 0>
    explicit Graph(Number vertex_count, const std::vector<Edge> &edges = {})
        : Graph(detail::vertex_count(vertex_count), edges) {}
    Graph(const Graph &other) : Handle(detail::made<cvd_graph>(cvd_graph_clone, other.get())) {}
    Graph(Graph &&) noexcept = default;
    Graph &operator=(const Graph &other) { return *this = Graph(other); }
    Graph &operator=(Graph &&) noexcept = default;

    // `offsets` has one more item than there are vertices.
    static Graph from_csr(const std::vector<std::size_t> &offsets,
                          const std::vector<Vertex> &targets) {
        const Vertex count = detail::vertex_count(static_cast<double>(offsets.size()) - 1);
        return Graph(Handle(detail::made<cvd_graph>(cvd_graph_from_csr, count, offsets.data(),
                                                    targets.data(), targets.size())));
    }
    // As above, for any two contiguous ranges of integers, such as arrays and spans.
    template <class Offsets, class Targets>
    static auto from_csr(const Offsets &offsets, const Targets &targets)
        -> std::enable_if_t<std::is_pointer_v<decltype(std::data(offsets))> &&
                                std::is_pointer_v<decltype(std::data(targets))>,
                            Graph> {
        return from_csr(offsets_of(std::data(offsets), std::size(offsets)),
                        targets_of(std::data(targets), std::size(targets)));
    }
    // As above, for pointers, such as outerIndexPtr() and innerIndexPtr() of a compressed matrix of Eigen.
    template <class Offset, class Target>
    static Graph from_csr(detail::Argument<Vertex> vertex_count, const Offset *offsets,
                          const Target *targets) {
        const auto starts = offsets_of(offsets, std::size_t{detail::vertex_count(vertex_count)} + 1);
        return from_csr(starts, targets_of(targets, starts.back()));
    }

    // All of the graph, for another process or a later release. See cvd_graph_to_bytes.
    std::string to_bytes() const {
        std::size_t size = 0;
        detail::ok(cvd_graph_to_bytes(get(), nullptr, 0, &size));
        std::string bytes(size, '\0');
        detail::ok(cvd_graph_to_bytes(get(), bytes.data(), size, &size));
        return bytes;
    }
    static Graph from_bytes(const std::string &bytes) {
        return Graph(Handle(detail::made<cvd_graph>(cvd_graph_from_bytes, bytes.data(), bytes.size())));
    }

    // Returns the first new vertex.
    Vertex add_vertices(detail::Argument<Vertex> count) {
        Vertex first = 0;
        detail::ok(cvd_add_vertices(get(), detail::vertex_count(count), &first));
        return first;
    }
    void add_edge(detail::Argument<Vertex> u, detail::Argument<Vertex> v) {
        detail::ok(cvd_add_edge(get(), detail::vertex(u), detail::vertex(v)));
    }
    void add_edges(const std::vector<Edge> &edges) {
        detail::ok(cvd_add_edges(get(), detail::pairs(edges), edges.size()));
    }
    void remove_edges(const std::vector<Edge> &edges) {
        detail::ok(cvd_remove_edges(get(), detail::pairs(edges), edges.size()));
    }
    void set_cost(detail::Argument<Vertex> v, detail::Argument<std::uint64_t> numerator,
                  detail::Argument<std::uint64_t> denominator) {
        detail::ok(cvd_set_cost(get(), detail::vertex(v),
                                numerator.exactly("numerator", CVD_ERROR_INVALID_COST),
                                denominator.exactly("denominator", CVD_ERROR_INVALID_COST)));
    }
    // Exact for a double and for a whole number of 64 bits. Anything wider is rounded to a double.
    void set_cost(detail::Argument<Vertex> v, detail::Argument<double> cost) {
        if (cost.whole()) return set_cost(v, *cost.whole(), 1);
        detail::ok(cvd_set_cost_double(get(), detail::vertex(v), cost.nearest()));
    }
    // These two overloads let &Graph::set_cost convert to a member pointer with plain parameter types. They
    // match only those exact types, so nothing is converted, and there is nothing to check.
    template <class V, class N, class D,
              std::enable_if_t<
                  std::is_same_v<void(V, N, D), void(Vertex, std::uint64_t, std::uint64_t)>,
                  int> = 0>
    void set_cost(V v, N numerator, D denominator) {
        detail::ok(cvd_set_cost(get(), v, numerator, denominator));
    }
    template <class V, class C,
              std::enable_if_t<std::is_same_v<void(V, C), void(Vertex, double)>, int> = 0>
    void set_cost(V v, C cost) {
        detail::ok(cvd_set_cost_double(get(), v, cost));
    }
    void set_cost_string(detail::Argument<Vertex> v, const std::string &cost) {
        detail::ok(cvd_set_cost_string(get(), detail::vertex(v), detail::c_string(cost)));
    }
    // `costs` has a cost for each vertex. Exact for doubles, and for whole numbers of 64 bits.
    template <class Number = double> void set_costs(const std::vector<Number> &costs) {
        const auto is_whole = [](detail::Argument<double> cost) { return bool(cost.whole()); };
        if (std::all_of(costs.begin(), costs.end(), is_whole)) {
            const std::vector<std::uint64_t> wholes(costs.begin(), costs.end());
            return detail::ok(cvd_set_costs(get(), wholes.data(), wholes.size()));
        }
        const std::vector<double> doubles(costs.begin(), costs.end());
        detail::ok(cvd_set_costs_double(get(), doubles.data(), doubles.size()));
    }

    // A distance or a score for each pair. The edges stay as they are until set_limit.
    void set_values(Measure measure, const std::vector<Edge> &pairs,
                    const std::vector<double> &values, bool mutual = false) {
        if (pairs.size() != values.size()) {
            throw Error(CVD_ERROR_INVALID_ARGUMENT, "there is not one value for each pair");
        }
        detail::ok(cvd_set_values(get(), static_cast<cvd_measure>(measure), detail::pairs(pairs),
                                  values.data(), values.size(), mutual));
    }
    // Makes the edges those pairs whose value meets `limit`. See cvd_set_limit_within.
    void set_limit(double limit, std::optional<double> within = std::nullopt) {
        detail::ok(within ? cvd_set_limit_within(get(), limit, *within)
                          : cvd_set_limit(get(), limit));
    }

    std::optional<double> value(detail::Argument<Vertex> u, detail::Argument<Vertex> v) const {
        return detail::unless_nan(cvd_graph_value(get(), detail::vertex(u), detail::vertex(v)));
    }
    std::optional<double> within() const { return detail::unless_nan(cvd_graph_within(get())); }
    Vertex vertex_count() const { return cvd_graph_vertex_count(get()); }
    std::size_t edge_count() const {
        std::size_t count = 0;
        detail::ok(cvd_graph_edge_count(get(), &count));
        return count;
    }
    double cost(detail::Argument<Vertex> v) const {
        double nearest = 0;
        detail::ok(cvd_graph_cost(get(), detail::vertex(v), &nearest));
        return nearest;
    }
    std::vector<Vertex> neighbours(detail::Argument<Vertex> v) const {
        const Vertex *first = nullptr;
        std::size_t count = 0;
        detail::ok(cvd_graph_neighbours(get(), detail::vertex(v), &first, &count));
        return {first, first + count};
    }

  private:
    template <class Index>
    static std::vector<std::size_t> offsets_of(const Index *first, std::size_t count) {
        return detail::converted<std::size_t>(first, count, "offset", CVD_ERROR_INVALID_ARGUMENT);
    }
    template <class Index> static std::vector<Vertex> targets_of(const Index *first, std::size_t count) {
        return detail::converted<Vertex>(first, count, "target", CVD_ERROR_VERTEX_OUT_OF_RANGE);
    }

    friend struct File;
    explicit Graph(Handle owned) : Handle(std::move(owned)) {}
};

namespace detail {

// Makes C read options from pairs of a name and a value.
inline auto read_options(const std::vector<std::pair<std::string, std::string>> &options) {
    Handle<cvd_read_options, cvd_read_options_free> how(made<cvd_read_options>(cvd_read_options_new));
    for (const auto &[name, value] : options) {
        ok(cvd_read_options_set(how.get(), c_string(name), c_string(value)));
    }
    return how;
}

} // namespace detail

// How a file is read, in the lines that `cvd inspect` prints. `options` are those of File::read.
inline std::string inspect(const FileName &path,
                           std::vector<std::pair<std::string, std::string>> options = {}) {
    options.emplace_back("inspect", "yes");
    cvd_graph *graph = nullptr;
    const auto how = detail::read_options(options);
    const detail::Handle<cvd_file, cvd_file_free> file(detail::read_with<cvd_file>(
        how.get(), cvd_read_graph, detail::c_string(path), nullptr, how.get(), &graph));
    cvd_graph_free(graph);
    return detail::text(cvd_file_description(file.get()));
}

// A graph from a file, with the names of its vertices and notes on what was assumed or dropped.
struct File {
    Graph graph;
    std::vector<std::string> names, notes;
    // The notes as data.
    std::vector<Diagnostic> diagnostics;

    // `options` are the names and values of cvd_read_options_set.
    static File read(const FileName &path,
                     const std::vector<std::pair<std::string, std::string>> &options = {},
                     const std::optional<FileName> &costs_path = std::nullopt) {
        using detail::c_string;
        const auto how = detail::read_options(options);
        cvd_graph *graph = nullptr;
        detail::Handle<cvd_file, cvd_file_free> file(
            detail::read_with<cvd_file>(how.get(), cvd_read_graph, c_string(path),
                                        costs_path ? c_string(*costs_path) : nullptr, how.get(), &graph));
        Graph owned{detail::Handle<cvd_graph, cvd_graph_free>(graph)};
        return {std::move(owned), detail::lent(cvd_file_vertex_name, file.get()),
                detail::lent(cvd_file_note, file.get()),
                detail::lent<Diagnostic>(cvd_file_diagnostic, file.get())};
    }
};

// A flag that stops the solves whose Options point to it. Any thread may call cancel().
class Canceller : public detail::Handle<cvd_canceller, cvd_canceller_free> {
  public:
    Canceller() : Handle(detail::made<cvd_canceller>(cvd_canceller_new)) {}
    void cancel() const noexcept { cvd_cancel(get()); }
    void reset() const { detail::ok(cvd_canceller_reset(get())); }
};

// What Options::callback receives: the best cost and bound so far, and the seconds since the solve began.
struct Progress {
    double cost, lower_bound, seconds;
};

// An earlier run, as cvd_options_set_previous takes it. `groups` is empty, or as long as `clusters`.
struct Previous {
    std::vector<std::uint32_t> clusters, groups;
    std::uint32_t greatest_cluster = 0, greatest_group = 0;
};

// What the clusters CSV files of earlier runs say of the present vertices. See cvd_read_previous.
struct PreviousFiles {
    Previous previous;
    std::vector<std::string> vanished, notes;
    std::vector<Diagnostic> diagnostics;

    // The oldest file comes first. `options` are those of File::read.
    static PreviousFiles read(const std::vector<FileName> &paths, const std::vector<std::string> &names,
                              const std::vector<std::pair<std::string, std::string>> &options = {}) {
        const auto how = detail::read_options(options);
        const detail::Handle<cvd_previous, cvd_previous_free> owner(detail::read_with<cvd_previous>(
            how.get(), cvd_read_previous, detail::c_strings(paths).data(), paths.size(),
            detail::c_strings(names).data(), names.size(), how.get()));
        const cvd_previous *read = owner.get();
        return {{detail::copied(cvd_previous_clusters(read), names.size()),
                 detail::copied(cvd_previous_groups(read), names.size()),
                 cvd_previous_greatest_cluster(read), cvd_previous_greatest_group(read)},
                detail::lent(cvd_previous_vanished, read),
                detail::lent(cvd_previous_note, read),
                detail::lent<Diagnostic>(cvd_previous_diagnostic, read)};
    }
};

// How to solve. Most fields have a setter of the same name in cvd.h, such as cvd_options_set_gap.
struct Options {
    Mode mode = Mode::improve;
    std::optional<double> time_limit;
    std::optional<std::uint64_t> work_limit;
    double gap = 0;
    std::uint64_t seed = 0;
    std::uint32_t threads = 1;
    const Canceller *canceller = nullptr;
    // Returns true to stop the solve. If it throws, the solve stops and solve() throws the same.
    std::function<bool(const Progress &)> callback;
    // The deleted vertices of a solution to start from.
    std::optional<std::vector<Vertex>> start;
    // The vertices that are fixed as kept, and as deleted.
    std::vector<Vertex> kept, deleted;
    double absolute_gap = 0;
    std::optional<double> cutoff = std::nullopt, target = std::nullopt;
    // Receives the deleted vertices and the cost of each better solution. It stops the solve as `callback`
    // does.
    std::function<bool(const std::vector<Vertex> &, double)> solution_callback = nullptr;
    // These ask for Solution::groups(), reasons() and ties(), in that order.
    bool attach = false, explain = false, ties = false;
    std::optional<Previous> previous = std::nullopt;
    // Techniques to switch off, such as "cover,dolls". See cvd_options_set_without.
    std::string without = {};
    // Also prove the bound. See cvd_options_set_proof and cvd_options_set_veripb.
    bool proof = false, veripb = false;
    // See cvd_options_set_attach_order.
    std::vector<Vertex> attach_order = {};
    // With Mode::approx, also list the steps of the paper's algorithm.
    bool steps = false;
};

// What one technique did.
struct Statistic {
    std::string technique;
    double seconds;
    std::uint64_t removed_vertices, removed_edges;
    double cost_gain, bound_gain;
};

// One step of the 2-approximation. See cvd_solution_step_case.
struct Step {
    std::string case_name;
    Vertex root;
    std::vector<Vertex> vertices;
    std::vector<std::uint64_t> weights;
    std::uint64_t bound;
    std::string multiplier;
};

class Solution : public detail::Handle<cvd_solution, cvd_solution_free> {
  public:
    using Handle::Handle;

    std::vector<Vertex> deleted() const {
        const Vertex *first = cvd_solution_vertices(get());
        return {first, first + cvd_solution_size(get())};
    }
    std::vector<std::vector<Vertex>> clusters() const {
        return members(cvd_solution_cluster_labels(get()), cvd_solution_cluster_count(get()));
    }
    // For each vertex, its index in clusters(), or CVD_DELETED.
    std::vector<std::uint32_t> labels() const {
        return detail::copied(cvd_solution_cluster_labels(get()), cvd_solution_label_count(get()));
    }
    // A column of the table of results, with a cell for each vertex. See cvd_solution_column for the
    // headings.
    std::vector<std::uint32_t> column(const std::string &heading) const {
        const std::uint32_t *cells = cvd_solution_column(get(), detail::c_string(heading));
        if (!cells) throw Error(CVD_ERROR_INVALID_ARGUMENT);
        return detail::copied(cells, cvd_solution_label_count(get()));
    }
    // For each vertex, the worst value between two members of its cluster. Empty if the graph had no values.
    std::vector<double> widths() const {
        return detail::copied(cvd_solution_widths(get()), cvd_solution_label_count(get()));
    }
    // For each of clusters(), a number from 1 that lasts from run to run. See cvd_solution_cluster_numbers.
    std::vector<std::uint32_t> cluster_numbers() const {
        return detail::copied(cvd_solution_cluster_numbers(get()), cvd_solution_cluster_count(get()));
    }
    // Groups, reasons and ties are empty unless the options asked for them.
    std::vector<std::vector<Vertex>> groups() const {
        return members(cvd_solution_group_labels(get()), cvd_solution_group_count(get()));
    }
    std::vector<std::uint32_t> group_numbers() const {
        return detail::copied(cvd_solution_group_numbers(get()), cvd_solution_group_count(get()));
    }
    // For each vertex of deleted(): an induced path through it, or nothing if only a fixing deleted the
    // vertex.
    std::vector<std::optional<Path>> reasons() const {
        std::vector<std::optional<Path>> reasons;
        const Vertex *paths = cvd_solution_reasons(get());
        for (std::size_t i = 0; paths && i < cvd_solution_size(get()); i++) {
            reasons.push_back(detail::path_at(paths[3 * i] == CVD_DELETED ? nullptr : paths + 3 * i));
        }
        return reasons;
    }
    // For each vertex, its fate over all optimal solutions.
    std::vector<Tie> ties() const {
        std::vector<Tie> ties;
        for (cvd_tie tie : detail::copied(cvd_solution_ties(get()), cvd_solution_label_count(get()))) {
            ties.push_back(static_cast<Tie>(tie));
        }
        return ties;
    }
    // Pairs of cluster numbers. See cvd_solution_merges and cvd_solution_splits.
    std::vector<std::array<std::uint32_t, 2>> merges() const {
        return detail::copied_pairs(cvd_solution_merges(get()), cvd_solution_merge_count(get()));
    }
    std::vector<std::array<std::uint32_t, 2>> splits() const {
        return detail::copied_pairs(cvd_solution_splits(get()), cvd_solution_split_count(get()));
    }
    // This run, as Options::previous of a later solve.
    Previous to_previous() const {
        return {numbered(cvd_solution_cluster_labels(get()), cluster_numbers()),
                numbered(cvd_solution_group_labels(get()), group_numbers()),
                cvd_solution_retired_cluster(get()), cvd_solution_retired_group(get())};
    }
    double cost() const { return cvd_solution_cost(get()); }
    double lower_bound() const { return cvd_solution_lower_bound(get()); }
    std::string cost_exact() const { return detail::text(cvd_solution_cost_exact(get())); }
    std::string lower_bound_exact() const {
        return detail::text(cvd_solution_lower_bound_exact(get()));
    }
    bool is_optimal() const { return cvd_solution_is_optimal(get()); }
    bool used_fallback() const { return cvd_solution_used_fallback(get()); }
    std::uint64_t work() const { return cvd_solution_work(get()); }
    cvd_stop_reason stop_reason() const { return cvd_solution_stop_reason(get()); }
    // proof(), write_proof() and write_veripb() throw unless the options asked for a proof.
    std::string proof() const {
        const char *text = cvd_solution_proof(get());
        if (!text) throw Error(CVD_ERROR_INVALID_ARGUMENT);
        return text;
    }
    void write_proof(const FileName &path) const {
        detail::ok(cvd_solution_write_proof(get(), detail::c_string(path)));
    }
    void write_veripb(const Graph &graph, const FileName &prefix) const {
        detail::ok(cvd_solution_write_veripb(get(), graph.get(), detail::c_string(prefix)));
    }
    bool proof_is_weakened() const { return cvd_solution_proof_is_weakened(get()); }
    std::vector<Statistic> statistics() const {
        std::vector<Statistic> statistics;
        for (std::size_t i = 0; const char *name = cvd_solution_technique_name(get(), i); i++) {
            statistics.push_back({name, cvd_solution_technique_seconds(get(), i),
                                  cvd_solution_technique_removed_vertices(get(), i),
                                  cvd_solution_technique_removed_edges(get(), i),
                                  cvd_solution_technique_cost_gain(get(), i),
                                  cvd_solution_technique_bound_gain(get(), i)});
        }
        return statistics;
    }
    std::vector<Step> steps() const {
        std::vector<Step> steps;
        for (std::size_t i = 0; const char *name = cvd_solution_step_case(get(), i); i++) {
            const std::size_t size = cvd_solution_step_size(get(), i);
            steps.push_back({name, cvd_solution_step_root(get(), i),
                             detail::copied(cvd_solution_step_vertices(get(), i), size),
                             detail::copied(cvd_solution_step_weights(get(), i), size),
                             cvd_solution_step_bound(get(), i), cvd_solution_step_multiplier(get(), i)});
        }
        return steps;
    }

  private:
    // The vertices of each of `count` labels. `labels` is indexed by vertex, and may be NULL.
    std::vector<std::vector<Vertex>> members(const std::uint32_t *labels, std::size_t count) const {
        std::vector<std::vector<Vertex>> members(count);
        const std::size_t vertex_count = labels ? cvd_solution_label_count(get()) : 0;
        for (Vertex v = 0; v < vertex_count; v++) {
            if (labels[v] != CVD_DELETED) members[labels[v]].push_back(v);
        }
        return members;
    }
    // For each vertex, the lasting number of its label, or CVD_DELETED. Empty if `labels` is NULL.
    std::vector<std::uint32_t> numbered(const std::uint32_t *labels,
                                        const std::vector<std::uint32_t> &numbers) const {
        std::vector<std::uint32_t> each = detail::copied(labels, cvd_solution_label_count(get()));
        for (std::uint32_t &label : each) {
            if (label != CVD_DELETED) label = numbers[label];
        }
        return each;
    }
};

namespace detail {

// The C options of one call. An exception must not pass through C, so a Call catches what a callback throws,
// stops the solve, and throws the exception again once C has returned.
class Call : public Handle<cvd_options, cvd_options_free> {
  public:
    explicit Call(const Options &options)
        : Handle(made<cvd_options>(cvd_options_new)), options_(options) {
        cvd_options *raw = get();
        ok(cvd_options_set_mode(raw, static_cast<cvd_mode>(options.mode)));
        ok(cvd_options_set_gap(raw, options.gap));
        ok(cvd_options_set_absolute_gap(raw, options.absolute_gap));
        ok(cvd_options_set_seed(raw, options.seed));
        ok(cvd_options_set_threads(raw, options.threads));
        if (!options.without.empty()) ok(cvd_options_set_without(raw, detail::c_string(options.without)));
        ok(cvd_options_fix_kept(raw, options.kept.data(), options.kept.size()));
        ok(cvd_options_fix_deleted(raw, options.deleted.data(), options.deleted.size()));
        if (options.time_limit) ok(cvd_options_set_time_limit(raw, *options.time_limit));
        if (options.work_limit) ok(cvd_options_set_work_limit(raw, *options.work_limit));
        if (options.cutoff) ok(cvd_options_set_cutoff(raw, *options.cutoff));
        if (options.target) ok(cvd_options_set_target(raw, *options.target));
        if (options.canceller) ok(cvd_options_set_canceller(raw, options.canceller->get()));
        if (options.callback) ok(cvd_options_set_progress_callback(raw, on_progress, this));
        if (options.solution_callback) {
            ok(cvd_options_set_solution_callback(raw, on_solution, this));
        }
        if (const auto &start = options.start) {
            ok(cvd_options_set_start(raw, start->data(), start->size()));
        }
        ok(cvd_options_set_attach(raw, options.attach));
        ok(cvd_options_set_attach_order(raw, options.attach_order.data(), options.attach_order.size()));
        ok(cvd_options_set_explain(raw, options.explain));
        ok(cvd_options_set_ties(raw, options.ties));
        ok(cvd_options_set_proof(raw, options.proof));
        ok(cvd_options_set_veripb(raw, options.veripb));
        ok(cvd_options_set_steps(raw, options.steps));
        if (options.previous) set_previous(*options.previous);
    }
    // The C options hold this object's address, as the context of the callbacks.
    Call(Call &&) = delete;

    // `solve` is a C function that takes `arguments`, then the options and an output.
    template <class Answer = Solution, class Solve, class... Arguments>
    Answer run(Solve solve, Arguments... arguments) {
        decltype(std::declval<Answer &>().get()) found = nullptr;
        const cvd_status status = solve(arguments..., get(), &found);
        Answer answer(found);
        if (thrown_) std::rethrow_exception(thrown_);
        ok(status);
        return answer;
    }

  private:
    void set_previous(const Previous &run) {
        if (!run.groups.empty() && run.groups.size() != run.clusters.size()) {
            throw Error(CVD_ERROR_INVALID_ARGUMENT, "the previous groups and clusters differ in length");
        }
        ok(cvd_options_set_previous(get(), run.clusters.data(),
                                    run.groups.empty() ? nullptr : run.groups.data(),
                                    run.clusters.size(), run.greatest_cluster, run.greatest_group));
    }

    // After an exception, neither callback is called again.
    template <class Ask> int should_stop(Ask ask) noexcept {
        try {
            return thrown_ || ask();
        } catch (...) {
            thrown_ = std::current_exception();
            return 1;
        }
    }
    static int on_progress(double cost, double bound, double seconds, void *context) noexcept {
        Call &call = *static_cast<Call *>(context);
        return call.should_stop([&] { return call.options_.callback({cost, bound, seconds}); });
    }
    static int on_solution(const Vertex *deleted, std::size_t count, double cost,
                           void *context) noexcept {
        Call &call = *static_cast<Call *>(context);
        return call.should_stop([&] {
            const std::vector<Vertex> vertices(deleted, deleted + count);
            return call.options_.solution_callback(vertices, cost);
        });
    }

    const Options &options_;
    std::exception_ptr thrown_;
};

} // namespace detail

// Finds a cheap solution, and a lower bound. See cvd_solve.
inline Solution solve(const Graph &graph, const Options &options = {}) {
    return detail::Call(options).run(cvd_solve, graph.get());
}

// Solves one graph after another, and reuses what still holds. One thread at a time may use it.
class Solver : public detail::Handle<cvd_solver, cvd_solver_free> {
  public:
    Solver() : Handle(detail::made<cvd_solver>(cvd_solver_new)) {}
    Solution solve(const Graph &graph, const Options &options = {}) {
        return detail::Call(options).run(cvd_solver_solve, get(), graph.get());
    }
    void set_memory_limit(detail::Argument<std::size_t> bytes) {
        const std::size_t limit = bytes.exactly("memory limit", CVD_ERROR_INVALID_ARGUMENT);
        detail::ok(cvd_solver_set_memory_limit(get(), limit));
    }
    std::size_t memory_used() const { return cvd_solver_memory_used(get()); }
};

// The solve at one limit. `deleted` and `clusters` are counts, and `largest` is a size.
struct SweepRow {
    double limit;
    std::size_t edges, deleted;
    double cost, lower_bound;
    std::uint32_t clusters, largest;
    cvd_stop_reason stop_reason;
};

class Sweep : public detail::Handle<cvd_sweep, cvd_sweep_free> {
  public:
    using Handle::Handle;

    std::vector<SweepRow> rows() const {
        std::vector<SweepRow> rows;
        for (std::size_t i = 0; i < cvd_sweep_count(get()); i++) {
            rows.push_back({cvd_sweep_limit(get(), i), cvd_sweep_edges(get(), i),
                            cvd_sweep_deleted(get(), i), cvd_sweep_cost(get(), i),
                            cvd_sweep_lower_bound(get(), i), cvd_sweep_clusters(get(), i),
                            cvd_sweep_largest(get(), i), cvd_sweep_stop_reason(get(), i)});
        }
        return rows;
    }
    // Empty unless the values end before the loosest limit. See cvd_sweep_warning.
    std::string warning() const {
        const char *text = cvd_sweep_warning(get());
        return text ? text : "";
    }
    void write_plot(const FileName &path) const {
        detail::ok(cvd_sweep_write_plot(get(), detail::c_string(path)));
    }
};

// Solves at each of the limits, on the values of the graph. See cvd_sweep_limits.
inline Sweep sweep(const Graph &graph, const std::vector<double> &limits,
                   const Options &options = {}) {
    return detail::Call(options).run<Sweep>(cvd_sweep_limits, graph.get(), limits.data(),
                                            limits.size());
}

class Relaxation : public detail::Handle<cvd_relaxation, cvd_relaxation_free> {
  public:
    using Handle::Handle;

    double lower_bound() const { return cvd_relaxation_lower_bound(get()); }
    std::string lower_bound_exact() const {
        return detail::text(cvd_relaxation_lower_bound_exact(get()));
    }
    std::vector<double> point() const {
        const double *first = cvd_relaxation_point(get());
        return {first, first + cvd_relaxation_point_size(get())};
    }
    cvd_stop_reason stop_reason() const { return cvd_relaxation_stop_reason(get()); }
};

// Solves the P3 relaxation after some rounds of Sherali-Adams. See cvd_relax.
inline Relaxation relax(const Graph &graph, detail::Argument<std::uint32_t> rounds,
                        const Options &options = {}) {
    const std::uint32_t count = rounds.exactly("rounds", CVD_ERROR_INVALID_ARGUMENT);
    const detail::Call call(options);
    return Relaxation(detail::made<cvd_relaxation>(cvd_relax, graph.get(), count, call.get()));
}

// The sum of coefficients[i] * x(vertices[i]) is at least `bound`.
struct Cut {
    std::vector<Vertex> vertices;
    std::vector<double> coefficients;
    double bound;
    cvd_cut_families family;
};

struct Separation {
    // The most violated first.
    std::vector<Cut> cuts;
    cvd_stop_reason stop_reason;
};

struct CutOptions {
    cvd_cut_families families =
        CVD_CUT_PATH | CVD_CUT_STAR | CVD_CUT_WHEEL | CVD_CUT_LOCAL | CVD_CUT_SUBGRAPH;
    double tolerance = 1e-6;
    std::optional<std::size_t> max_cuts = std::nullopt;
};

// Finds inequalities that the fractional `point` violates. Of `options` it heeds the time limit, the seed and
// the canceller. See cvd_separate_with.
inline Separation separate(const Graph &graph, const std::vector<double> &point,
                           const CutOptions &wanted = {}, const Options &options = {}) {
    const detail::Call call(options);
    const detail::Handle<cvd_cuts, cvd_cuts_free> owner(detail::made<cvd_cuts>(
        cvd_separate_with, graph.get(), point.data(), point.size(), wanted.families,
        wanted.tolerance, wanted.max_cuts.value_or(SIZE_MAX), call.get()));
    const cvd_cuts *rows = owner.get();
    const std::size_t *starts = cvd_cuts_starts(rows);
    const Vertex *vertices = cvd_cuts_vertices(rows);
    const double *coefficients = cvd_cuts_coefficients(rows);

    Separation found{{}, cvd_cuts_stop_reason(rows)};
    for (std::size_t row = 0; row < cvd_cuts_count(rows); row++) {
        const std::size_t begin = starts[row], end = starts[row + 1];
        found.cuts.push_back({std::vector<Vertex>(vertices + begin, vertices + end),
                              std::vector<double>(coefficients + begin, coefficients + end),
                              cvd_cuts_bounds(rows)[row], cvd_cuts_families(rows)[row]});
    }
    return found;
}

// Writes the integer programme as an LP file. See cvd_write_lp.
inline void write_lp(const Graph &graph, const FileName &path, bool with_stars = false) {
    detail::ok(cvd_write_lp(graph.get(), detail::c_string(path), with_stars));
}

// Returns the power of ten by which the costs were multiplied.
inline std::int32_t write_lp_scaled(const Graph &graph, const FileName &path,
                                    bool with_stars = false) {
    std::int32_t exponent = 0;
    detail::ok(cvd_write_lp_scaled(graph.get(), detail::c_string(path), with_stars, &exponent));
    return exponent;
}

// Whether LP solvers can be trusted with the costs in the LP file. See cvd_lp_costs_fit.
inline bool lp_costs_fit(const Graph &graph, bool scaled = false) {
    bool fit = false;
    detail::ok(cvd_lp_costs_fit(graph.get(), scaled, &fit));
    return fit;
}

class Verdict : public detail::Handle<cvd_verdict, cvd_verdict_free> {
  public:
    using Handle::Handle;

    bool is_valid() const { return cvd_verdict_is_valid(get()); }
    bool is_minimal() const { return cvd_verdict_is_minimal(get()); }
    std::optional<Path> path() const { return detail::path_at(cvd_verdict_path(get())); }
    std::optional<Vertex> restorable() const {
        const Vertex *vertex = cvd_verdict_restorable(get());
        return vertex ? std::optional<Vertex>(*vertex) : std::nullopt;
    }
    double cost() const { return cvd_verdict_cost(get()); }
    std::string cost_exact() const { return detail::text(cvd_verdict_cost_exact(get())); }
};

// Checks whether deleting these vertices leaves disjoint cliques. See cvd_check.
inline Verdict check(const Graph &graph, const std::vector<Vertex> &deleted) {
    return Verdict(
        detail::made<cvd_verdict>(cvd_check, graph.get(), deleted.data(), deleted.size()));
}

// The vertices that only one of two solutions deletes, split so that each island can follow either
// solution, whatever the others do. See cvd_find_islands.
inline std::vector<std::vector<Vertex>> islands(const Graph &graph, const std::vector<Vertex> &first,
                                                const std::vector<Vertex> &second) {
    std::vector<std::uint32_t> labels(graph.vertex_count());
    std::uint32_t count = 0;
    detail::ok(cvd_find_islands(graph.get(), first.data(), first.size(), second.data(),
                                second.size(), labels.data(), &count));
    std::vector<std::vector<Vertex>> members(count);
    for (Vertex v = 0; v < labels.size(); v++) {
        if (labels[v] != 0) members[labels[v] - 1].push_back(v);
    }
    return members;
}

// An induced path that survives the deletion, or nothing if `deleted` is a solution.
inline std::optional<Path> surviving_path(const Graph &graph, const std::vector<Vertex> &deleted) {
    return check(graph, deleted).path();
}

class Verification : public detail::Handle<cvd_verification, cvd_verification_free> {
  public:
    using Handle::Handle;

    bool is_valid() const { return cvd_verification_is_valid(get()); }
    bool is_optimal() const { return cvd_verification_is_optimal(get()); }
    // Where and why a proof is invalid. For a valid proof, line() is 0 and cause() is empty.
    std::uint64_t line() const { return cvd_verification_line(get()); }
    std::string cause() const { return is_valid() ? "" : detail::text(cvd_verification_cause(get())); }
    // The remaining getters give what a valid proof certifies.
    std::vector<Vertex> deleted() const {
        return detail::copied(cvd_verification_vertices(get()), cvd_verification_size(get()));
    }
    double cost() const { return cvd_verification_cost(get()); }
    double lower_bound() const { return cvd_verification_lower_bound(get()); }
    std::uint64_t work() const { return cvd_verification_work(get()); }
    std::string cost_exact() const { return certified(cvd_verification_cost_exact(get())); }
    std::string lower_bound_exact() const {
        return certified(cvd_verification_lower_bound_exact(get()));
    }

  private:
    std::string certified(const char *lent) const {
        if (!is_valid()) throw Error(CVD_ERROR_INVALID_ARGUMENT, "the proof is invalid");
        return detail::text(lent);
    }
};

// Checks the text of a proof. Of `options` it heeds the fixed vertices, the work limit and the canceller. See
// cvd_verify.
inline Verification verify(const Graph &graph, const std::string &proof, const Options &options = {}) {
    return detail::Call(options).run<Verification>(cvd_verify, graph.get(), proof.data(), proof.size());
}

inline Verification verify_file(const Graph &graph, const FileName &path, const Options &options = {}) {
    return detail::Call(options).run<Verification>(cvd_verify_file, graph.get(), detail::c_string(path));
}

} // namespace cvd

#endif
