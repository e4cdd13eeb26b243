// The C++ header: ownership, errors as exceptions, and an exception in a callback.
#include "cvd.hpp"
#include "support.h"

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

int main() {
    cvd::Graph path(5, {{0, 1}, {1, 2}, {2, 3}, {3, 4}});
    cvd::Graph copy = path;
    copy.set_cost(2, 7, 2);
    copy.add_edge(copy.add_vertices(1), 0);
    EXPECT(path.edge_count() == 4 && copy.edge_count() == 5);
    cvd::Solution solution = cvd::solve(path);
    EXPECT(solution.deleted() == std::vector<cvd::Vertex>{2} && solution.cost_exact() == "1");
    EXPECT((solution.clusters() == std::vector<std::vector<cvd::Vertex>>{{0, 1}, {3, 4}}));
    EXPECT(!cvd::surviving_path(path, {2}) && (*cvd::surviving_path(path, {1}))[1] == 3);

    cvd::Error error = thrown_by<cvd::Error>([&] { path.add_edge(0, 9); });
    EXPECT(error.status() == CVD_ERROR_VERTEX_OUT_OF_RANGE && strstr(error.what(), "9"));
    cvd::Options options;
    options.kept = {1, 2, 3};
    EXPECT((*thrown_by<cvd::Error>([&] { cvd::solve(path, options); }).path())[1] == 2);
    options.kept.clear();
    options.callback = [](const cvd::Progress &) -> bool { throw Interruption(); };
    thrown_by<Interruption>([&] { cvd::solve(path, options); });

    cvd::File file = cvd::File::read("examples/similar.csv", {{"threshold", "0.5"}});
    EXPECT(file.names.at(0) == "apple" && !file.notes.empty() && file.graph.edge_count() == 17);
}
