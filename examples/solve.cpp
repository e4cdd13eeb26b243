#include <iostream>

#include <cvd.hpp>

int main() {
    // Two triangles that share vertex 2.
    cvd::Graph graph(5, {{0, 1}, {0, 2}, {1, 2}, {2, 3}, {2, 4}, {3, 4}});
    graph.set_cost(2, 0.5);

    cvd::Options options;
    options.mode = cvd::Mode::exact;
    cvd::Solution solution = cvd::solve(graph, options);
    for (cvd::Vertex v : solution.deleted()) std::cout << "delete " << v << "\n";
    std::cout << "cost " << solution.cost() << ", lower bound " << solution.lower_bound() << "\n";
}
