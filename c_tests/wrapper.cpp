// The C++ header: ownership, errors as exceptions, an exception in a callback, and conversions.
// It needs a copy of examples/similar.csv in its folder.
#include <atomic>
#include <filesystem>
#include <fstream>

#include "cvd.hpp"
#include "support.h"

// Callers may write such braces, so they are tested.
#ifdef __clang__
#pragma clang diagnostic ignored "-Wbraced-scalar-init"
#endif

struct Interruption {};

template <class Exception, class Action> static Exception thrown_by(Action action) {
    try {
        action();
    } catch (const Exception &exception) {
        return exception;
    }
    expect(false, "an exception", __FILE__, __LINE__);
    abort();
}

#define EXPECT_REFUSED(call, expected, text)                                                       \
    do {                                                                                           \
        cvd::Error refusal = thrown_by<cvd::Error>([&] { call; });                                 \
        EXPECT(refusal.status() == (expected) && strstr(refusal.what(), text));                    \
    } while (0)

// A caller's own kinds of number.
enum Named { first, second };
struct Index {
    long long value;
    operator long long() const { return value; }
};
struct Ambiguous {
    operator cvd::Vertex() { return 2; }
    operator double() { return 2; }
};
struct Constants {
    // It has no definition, so no reference can bind to it.
    static const int one = 1;
};

static std::string cost_of_first(const cvd::Graph &graph) {
    cvd::Options options;
    options.deleted = {0};
    return cvd::solve(graph, options).cost_exact();
}

static void values_that_would_change_are_refused() {
    const long long wraps_to_one = (1LL << 32) + 1;
    cvd::Graph graph(2);
    EXPECT_REFUSED(graph.set_cost(0, -1, 2), CVD_ERROR_INVALID_COST, "numerator -1 ");
    EXPECT_REFUSED(graph.set_cost(0, 2.5, 2), CVD_ERROR_INVALID_COST, "numerator 2.5 ");
    EXPECT_REFUSED(graph.set_cost(0, 0x1p64, 2), CVD_ERROR_INVALID_COST, "numerator");
    EXPECT_REFUSED(graph.set_cost(0, 1, Index{-2}), CVD_ERROR_INVALID_COST, "denominator -2 ");
    EXPECT_REFUSED(graph.set_cost(0, 1, NAN), CVD_ERROR_INVALID_COST, "denominator");
    EXPECT_REFUSED(graph.set_cost(0, -1), CVD_ERROR_INVALID_COST, "negative");
    EXPECT_REFUSED(graph.set_cost(0.5, 3), CVD_ERROR_VERTEX_OUT_OF_RANGE, "vertex 0.5 ");
    EXPECT_REFUSED(graph.set_cost(wraps_to_one, 1, 2), CVD_ERROR_VERTEX_OUT_OF_RANGE, "4294967297");
    EXPECT_REFUSED(graph.add_edge(0, wraps_to_one), CVD_ERROR_VERTEX_OUT_OF_RANGE, "4294967297");
    EXPECT_REFUSED(graph.add_edge(-1, 0), CVD_ERROR_VERTEX_OUT_OF_RANGE, "vertex -1 ");
    EXPECT_REFUSED(graph.add_vertices(wraps_to_one), CVD_ERROR_INVALID_ARGUMENT, "vertex count");
    EXPECT_REFUSED(cvd::Graph(-1), CVD_ERROR_INVALID_ARGUMENT, "vertex count -1 ");
    EXPECT_REFUSED(cvd::Graph(Index{wraps_to_one}), CVD_ERROR_INVALID_ARGUMENT, "4294967297");
    EXPECT(graph.vertex_count() == 2 && graph.edge_count() == 0 && cost_of_first(graph) == "1");

    const std::string file = "similar.csv", tail("\0x", 2);
    EXPECT_REFUSED(cvd::File::read(file + tail), CVD_ERROR_INVALID_ARGUMENT, "NUL");
    EXPECT_REFUSED(cvd::File::read(file, {}, file + tail), CVD_ERROR_INVALID_ARGUMENT, "NUL");
    EXPECT_REFUSED(cvd::File::read(file, {{"threshold", "1" + tail}}), CVD_ERROR_INVALID_ARGUMENT,
                   "NUL");
}

static void numbers_of_every_type_keep_their_values() {
    std::atomic<unsigned> three{3};
    EXPECT(cvd::Graph({3}).vertex_count() == 3 && cvd::Graph(three).vertex_count() == 3);
    cvd::Graph graph(std::size_t{2});
    EXPECT(graph.add_vertices(true) == 2 && graph.add_vertices(1.0) == 3);
    graph.add_edge(second, Ambiguous());
    graph.add_edge(three, Constants::one);
    std::invoke(&cvd::Graph::add_edge, graph, Index{2}, short{3});
    EXPECT(graph.edge_count() == 3);

    graph.set_cost(first, 6.0, 4);
    EXPECT(cost_of_first(graph) == "3/2");
    graph.set_cost({}, UINT64_MAX, {2});
    EXPECT(cost_of_first(graph) == "18446744073709551615/2");
    graph.set_cost(0, (1LL << 53) + 1);
    EXPECT(cost_of_first(graph) == "9007199254740993");
    graph.set_cost(0, 0.25f);
    EXPECT(cost_of_first(graph) == "1/4");
    graph.set_cost(0, 1e20);
    EXPECT(cost_of_first(graph) == "100000000000000000000");
}

static void statistics_are_those_of_c() {
    const cvd::Solution solution =
        cvd::solve(cvd::Graph(6, {{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 0}}));
    const cvd_solution *raw = solution.get();
    const std::vector<cvd::Statistic> statistics = solution.statistics();
    EXPECT(statistics.size() == cvd_solution_technique_count(raw));
    EXPECT(statistics.at(0).technique == "approximation");
    for (std::size_t i = 0; i < statistics.size(); i++) {
        EXPECT(statistics[i].seconds == cvd_solution_technique_seconds(raw, i));
        EXPECT(statistics[i].removed_vertices == cvd_solution_technique_removed_vertices(raw, i));
        EXPECT(statistics[i].removed_edges == cvd_solution_technique_removed_edges(raw, i));
        EXPECT(statistics[i].cost_gain == cvd_solution_technique_cost_gain(raw, i));
        EXPECT(statistics[i].bound_gain == cvd_solution_technique_bound_gain(raw, i));
    }
}

static cvd::Graph cycle(cvd::Vertex order) {
    cvd::Graph graph(order);
    for (cvd::Vertex v = 0; v < order; v++) graph.add_edge(v, (v + 1) % order);
    return graph;
}

static void earlier_programs_still_compile() {
    void (cvd::Graph::*set_double)(cvd::Vertex, double) = &cvd::Graph::set_cost;
    void (cvd::Graph::*set_fraction)(cvd::Vertex, uint64_t, uint64_t) = &cvd::Graph::set_cost;
    cvd::Graph graph(2);
    (graph.*set_double)(0, 0.5);
    (graph.*set_fraction)(1, 3, 4);
    const cvd::Options options{cvd::Mode::exact, {}, {}, 0, 0, 1, nullptr, {}, {}, {}, {0, 1}};
    EXPECT(cvd::solve(graph, options).cost_exact() == "5/4");
}

static void graphs_are_edited_in_bulk() {
    cvd::Graph graph = cvd::Graph::from_csr({0, 2, 2, 2}, {1, 2});
    EXPECT_REFUSED(cvd::Graph::from_csr({}, {}), CVD_ERROR_INVALID_ARGUMENT, "vertex count");
    graph.remove_edges({{1, 0}, {1, 2}});
    EXPECT(graph.neighbours(0) == std::vector<cvd::Vertex>{2});
    graph.set_costs(std::vector<long long>{(1LL << 53) + 1, 0, 2});
    EXPECT(cost_of_first(graph) == "9007199254740993");
    graph.set_costs({0.25, 1, 2});
    EXPECT_REFUSED(graph.set_costs(std::vector<int>{1, -1, 1}), CVD_ERROR_INVALID_COST, "negative");
    EXPECT_REFUSED(graph.set_costs({1, 2}), CVD_ERROR_INVALID_ARGUMENT, "2");
    EXPECT(graph.cost(0) == 0.25 && graph.cost(2) == 2);

    graph.set_cost_string(0, "1/3000000");
    const cvd::Verdict verdict = cvd::check(graph, {0});
    EXPECT(verdict.is_valid() && !verdict.is_minimal() && verdict.restorable() == 0u);
    EXPECT(verdict.cost() == graph.cost(0) && verdict.cost_exact() == "1/3000000");
    EXPECT(!cvd::lp_costs_fit(graph) && cvd::lp_costs_fit(graph, true));
    EXPECT(cvd::write_lp_scaled(graph, "model.lp") > 0 && remove("model.lp") == 0);
    EXPECT_REFUSED(cvd::write_lp(graph, "no/such/folder/model.lp"), CVD_ERROR_IO, "model.lp");
}

static void a_solver_follows_edits() {
    cvd::Graph graph = cycle(7);
    cvd::Solver solver;
    EXPECT(solver.solve(graph).cost() == 3 && solver.memory_used() > 0);
    graph.remove_edges({{0, 1}});
    EXPECT(solver.solve(graph).cost() == 2);
    EXPECT_REFUSED(solver.set_memory_limit(-1), CVD_ERROR_INVALID_ARGUMENT, "memory limit -1 ");
    solver.set_memory_limit(0);
    EXPECT(solver.memory_used() == 0);
}

static void goals_and_solutions_cross() {
    const cvd::Graph graph = cycle(7);
    cvd::Options cutoff, target, gap, listening;
    cutoff.cutoff = 1;
    target.target = 7;
    gap.absolute_gap = 7;
    EXPECT(cvd::solve(graph, cutoff).stop_reason() == CVD_STOP_CUTOFF);
    EXPECT(cvd::solve(graph, target).stop_reason() == CVD_STOP_TARGET);
    EXPECT(cvd::solve(graph, gap).stop_reason() == CVD_STOP_GAP);

    cvd::Options unfolded;
    unfolded.without = "reductions,folding";
    EXPECT(cvd::solve(graph, unfolded).statistics().size() > 1);
    for (const cvd::Statistic &line : cvd::solve(graph, unfolded).statistics()) {
        EXPECT(line.technique != "folding");
    }

    std::vector<cvd::Vertex> last;
    listening.solution_callback = [&](const std::vector<cvd::Vertex> &deleted, double cost) {
        EXPECT(cost == static_cast<double>(deleted.size()));
        last = deleted;
        return true;
    };
    const cvd::Solution stopped = cvd::solve(graph, listening);
    EXPECT(stopped.deleted() == last && stopped.stop_reason() == CVD_STOP_CALLBACK);
    listening.solution_callback = [](const auto &, double) -> bool { throw Interruption(); };
    cvd::Solver solver;
    thrown_by<Interruption>([&] { solver.solve(graph, listening); });
    EXPECT(solver.solve(graph).is_optimal());
}

static void a_relaxation_is_cut() {
    cvd::Graph claw(4, {{0, 1}, {0, 2}, {0, 3}});
    claw.set_cost(0, 5);
    const cvd::Relaxation relaxation = cvd::relax(claw, 0);
    EXPECT(fabs(relaxation.lower_bound() - 1.5) < 1e-5 && !relaxation.lower_bound_exact().empty());
    EXPECT(relaxation.stop_reason() == CVD_STOP_FINISHED);
    EXPECT_REFUSED(cvd::relax(claw, -1), CVD_ERROR_INVALID_ARGUMENT, "rounds -1 ");

    const cvd::Cut star = cvd::separate(claw, relaxation.point()).cuts.at(0);
    EXPECT(star.family == CVD_CUT_STAR && star.bound == 2);
    EXPECT((star.vertices == std::vector<cvd::Vertex>{0, 1, 2, 3}));
    EXPECT((star.coefficients == std::vector<double>{2, 1, 1, 1}));

    const std::vector<double> origin(7);
    EXPECT(cvd::separate(cycle(7), origin, {CVD_CUT_PATH}).cuts.size() == 7);
    EXPECT(cvd::separate(cycle(7), origin, {CVD_CUT_PATH, 0, 2}).cuts.size() == 2);
    cvd::Options late;
    late.time_limit = 0;
    EXPECT(cvd::separate(cycle(7), origin, {}, late).stop_reason == CVD_STOP_TIME_LIMIT);
}

static void filesystem_paths_keep_their_names() {
    const std::filesystem::path name = u"\u00e9\u56f3.csv";
    std::filesystem::copy_file("similar.csv", name);
    const cvd::Graph graph = cvd::File::read(name, {{"threshold", "0.5"}}).graph;
    EXPECT_REFUSED(cvd::File::read(name, {}, name / "x"), CVD_ERROR_IO, "\xc3\xa9\xe5\x9b\xb3");
    EXPECT(std::filesystem::remove(name));
    cvd::write_lp(graph, name);
    EXPECT(std::filesystem::remove(name));
}

static void clusters_are_described() {
    using Sets = std::vector<std::vector<cvd::Vertex>>;
    cvd::Graph graph(4);
    graph.set_values(cvd::Measure::distance, {{0, 1}, {1, 2}, {0, 2}}, {4, 5, 9});
    graph.set_limit(5, 9);
    EXPECT(graph.within() == 9 && graph.value(2, 0) == 9 && !graph.value(0, 3));
    EXPECT((cvd::solve(graph).clusters() == Sets{{0, 1, 2}, {3}}) && cvd::solve(graph).ties().empty());
    graph.set_limit(5);

    cvd::Options options;
    options.attach = options.explain = options.ties = true;
    options.deleted = {3};
    options.previous = cvd::Previous{{7, CVD_DELETED, 2}, {}, 0, 0};
    const cvd::Solution solution = cvd::solve(graph, options);
    EXPECT((solution.groups() == Sets{{0, 1, 2}, {3}}) && solution.group_numbers().size() == 2);
    EXPECT((solution.reasons() == std::vector<std::optional<cvd::Path>>{cvd::Path{0, 1, 2}, {}}));
    EXPECT(solution.ties()[0] == cvd::Tie::either && solution.ties()[3] == cvd::Tie::forced);
    EXPECT((solution.to_previous().clusters == std::vector<uint32_t>{7, CVD_DELETED, 2, CVD_DELETED}));
    std::ofstream("earlier.csv") << "vertex,cluster\na,1\nc,1\nb,deleted\ngone,8\n";
    const auto files = cvd::PreviousFiles::read({"earlier.csv"}, {"a", "b", "c", "d"});
    EXPECT(files.vanished == std::vector<std::string>{"gone"} && files.notes.empty());
    options.previous = files.previous;
    options.attach_order = {3, 2, 1, 0};
    const cvd::Solution later = cvd::solve(cvd::Graph::from_bytes(graph.to_bytes()), options);
    EXPECT((later.splits() == std::vector<cvd::Edge>{{1, 1}, {1, 9}}) && later.merges().empty());
    EXPECT(cvd::sweep(graph, {50}).warning().find("lacks pairs") != std::string::npos);
    options.previous = cvd::Previous{{1, 1, 1}, {}, 20, 0};
    options.deleted = {1, 2, 3};
    EXPECT(cvd::solve(graph, options).to_previous().greatest_cluster == 20);

    const std::vector<cvd::SweepRow> rows = cvd::sweep(graph, {5, 9}).rows();
    EXPECT(rows.size() == 2 && rows[0].deleted == 1 && rows[1].largest == 3);
}

static void a_proof_is_written_and_verified() {
    const cvd::Graph square(4, {{0, 1}, {1, 2}, {2, 3}, {3, 0}});
    cvd::Options options;
    options.veripb = true;
    options.kept = {0};
    const cvd::Solution solution = cvd::solve(square, options);
    solution.write_proof("square.proof");
    solution.write_veripb(square, "square");
    const cvd::Verification valid = cvd::verify_file(square, "square.proof", options);
    EXPECT(valid.is_optimal() && valid.lower_bound_exact() == "2" && valid.cause().empty());
    EXPECT(valid.deleted() == solution.deleted() && !solution.proof_is_weakened());
    const cvd::Verification foreign = cvd::verify(square, solution.proof());
    EXPECT(!foreign.is_valid() && foreign.line() == 3 && !foreign.cause().empty());
    EXPECT_REFUSED(foreign.cost_exact(), CVD_ERROR_INVALID_ARGUMENT, "invalid");
    EXPECT_REFUSED(cvd::solve(square).proof(), CVD_ERROR_INVALID_ARGUMENT, "not asked");
    EXPECT(remove("square.proof") == 0 && remove("square.opb") == 0 && remove("square.pbp") == 0);
}

static void test_indices_of_any_type_and_the_table() {
    const int offsets[] = {0, 1, 2, 2};
    const std::array<long long, 2> targets = {1, 2};
    const std::vector<std::int16_t> negative = {1, -1};
    EXPECT(cvd::Graph::from_csr({0, 1, 2, 2}, {1, 2}).edge_count() == 2);
    EXPECT(cvd::Graph::from_csr(3, offsets, targets.data()).edge_count() == 2);
    EXPECT_REFUSED(cvd::Graph::from_csr(offsets, negative), CVD_ERROR_VERTEX_OUT_OF_RANGE, "target -1");
    EXPECT_REFUSED(cvd::Graph::from_csr(negative, targets), CVD_ERROR_INVALID_ARGUMENT, "offset -1");
    EXPECT_REFUSED(cvd::Graph::from_csr(3, offsets, static_cast<int *>(nullptr)), CVD_ERROR_NULL_POINTER, "null");

    cvd::Graph path = cvd::Graph::from_csr(offsets, targets);
    path.set_cost(1, 0.5);
    cvd::Options options;
    options.mode = cvd::Mode::approx;
    options.steps = true;
    const cvd::Solution solution = cvd::solve(path, options);
    using Cells = std::vector<std::uint32_t>;
    EXPECT(solution.labels() == Cells({0, CVD_DELETED, 1}) && solution.column("cluster") == Cells({1, CVD_DELETED, 2}));
    EXPECT(solution.widths().empty() && solution.steps().at(0).multiplier == "1/2");
    EXPECT_REFUSED(solution.column("colour"), CVD_ERROR_INVALID_ARGUMENT, "no column");
}

int main() {
    test_indices_of_any_type_and_the_table();
    filesystem_paths_keep_their_names();
    earlier_programs_still_compile();
    graphs_are_edited_in_bulk();
    a_solver_follows_edits();
    goals_and_solutions_cross();
    a_relaxation_is_cut();
    statistics_are_those_of_c();
    clusters_are_described();
    a_proof_is_written_and_verified();
    values_that_would_change_are_refused();
    numbers_of_every_type_keep_their_values();

    cvd::Graph path(5, {{0, 1}, {1, 2}, {2, 3}, {3, 4}});
    cvd::Graph copy = path;
    copy.set_cost(2, 7, 2);
    copy.add_edge(copy.add_vertices(1), 0);
    EXPECT(path.edge_count() == 4 && copy.edge_count() == 5);
    cvd::Solution solution = cvd::solve(path);
    EXPECT(solution.deleted() == std::vector<cvd::Vertex>{2} && solution.cost_exact() == "1");
    EXPECT((solution.clusters() == std::vector<std::vector<cvd::Vertex>>{{0, 1}, {3, 4}}));
    EXPECT(!cvd::surviving_path(path, {2}) && (*cvd::surviving_path(path, {1}))[1] == 3);
    EXPECT((cvd::islands(path, {0, 2}, {2, 4}) == std::vector<std::vector<cvd::Vertex>>{{0}, {4}}));

    cvd::Error error = thrown_by<cvd::Error>([&] { path.add_edge(0, 9); });
    EXPECT(error.status() == CVD_ERROR_VERTEX_OUT_OF_RANGE && strstr(error.what(), "9"));
    cvd::Options options;
    options.kept = {1, 2, 3};
    EXPECT((*thrown_by<cvd::Error>([&] { cvd::solve(path, options); }).path())[1] == 2);
    options.kept.clear();
    options.callback = [](const cvd::Progress &) -> bool { throw Interruption(); };
    thrown_by<Interruption>([&] { cvd::solve(path, options); });

    cvd::File file = cvd::File::read("similar.csv", {{"threshold", "0.5"}});
    EXPECT(file.names.at(0) == "apple" && !file.notes.empty() && file.graph.edge_count() == 17);
    EXPECT(file.diagnostics.at(0).kind == "reading" && file.diagnostics[0].file == "similar.csv");
    const auto refusal = *thrown_by<cvd::Error>([] {
        cvd::File::read("similar.csv", {{"threshold", "0.5"}, {"mutual", "yes"}});
    }).diagnostic();
    EXPECT(refusal.severity == cvd::Severity::error && refusal.remedies.at(0).omits == "mutual");
    EXPECT(cvd::inspect("similar.csv").find("--score-column") != std::string::npos);
}
