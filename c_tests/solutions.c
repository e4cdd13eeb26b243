/* Solving, and everything a solution reports. */
#include "support.h"

static void a_solution_outlives_its_graph(void) {
    cvd_graph *graph = new_path(3);
    EXPECT_OK(cvd_set_cost(graph, 1, 1, 10));
    cvd_solution *solution = solved(graph);
    cvd_graph_free(graph);

    EXPECT(cvd_solution_size(solution) == 1 && cvd_solution_vertices(solution)[0] == 1);
    EXPECT_TEXT(cvd_solution_cost_exact(solution), "1/10");
    EXPECT_TEXT(cvd_solution_lower_bound_exact(solution), "1/10");
    /* The double nearest to 1/10 is above it, so the bound must be a smaller one. */
    EXPECT(cvd_solution_cost(solution) == 0.1);
    EXPECT(cvd_solution_lower_bound(solution) == nextafter(0.1, 0));
    EXPECT(cvd_solution_is_optimal(solution));
    EXPECT(cvd_solution_stop_reason(solution) == CVD_STOP_OPTIMAL);
    EXPECT_TEXT(cvd_solution_stop_reason_name(solution), "optimal");

    const uint32_t *labels = cvd_solution_cluster_labels(solution);
    EXPECT(cvd_solution_label_count(solution) == 3 && cvd_solution_cluster_count(solution) == 2);
    EXPECT(labels[1] == CVD_DELETED && labels[0] < 2 && labels[2] == 1 - labels[0]);
    cvd_solution_free(solution);
}

static void the_empty_graph_costs_nothing(void) {
    cvd_graph *graph = new_path(0);
    cvd_solution *solution = solved(graph);
    EXPECT(cvd_solution_size(solution) == 0 && cvd_solution_cluster_count(solution) == 0);
    EXPECT(cvd_solution_cost(solution) == 0 && cvd_solution_is_optimal(solution));
    cvd_solution_free(solution);
    cvd_graph_free(graph);
}

static void expect_the_promise(const cvd_graph *graph, const cvd_options *options) {
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_solve(graph, options, &solution));
    const uint32_t *deleted = cvd_solution_vertices(solution);
    size_t size = cvd_solution_size(solution);
    for (size_t i = 1; i < size; i++) {
        EXPECT(deleted[i - 1] < deleted[i]);
    }

    double cost = cvd_solution_cost(solution), bound = cvd_solution_lower_bound(solution);
    EXPECT(bound <= cost && cost <= 2 * nextafter(bound, INFINITY));
    EXPECT(cvd_solution_stop_reason(solution) ==
           (cvd_solution_is_optimal(solution) ? CVD_STOP_OPTIMAL : CVD_STOP_FINISHED));

    cvd_verdict *verdict = checked(graph, deleted, size);
    EXPECT(cvd_verdict_is_minimal(verdict));
    EXPECT_TEXT(cvd_verdict_cost_exact(verdict), cvd_solution_cost_exact(solution));
    cvd_verdict_free(verdict);
    cvd_solution_free(solution);
}

static void approx_keeps_its_promise(void) {
    cvd_options *options = NULL;
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_options_set_mode(options, CVD_MODE_APPROX));
    EXPECT_ERROR(cvd_options_set_mode(options, -41), CVD_ERROR_INVALID_ARGUMENT, "-41");
    for (unsigned seed = 1; seed <= 50; seed++) {
        cvd_graph *graph = new_random_graph(40, 20 * seed, seed);
        expect_the_promise(graph, options);
        cvd_graph_free(graph);
    }
    cvd_options_free(options);
}

static void a_solved_graph_can_change(void) {
    cvd_graph *graph = new_path(3);
    cvd_solution *path = solved(graph);
    EXPECT_OK(cvd_add_edge(graph, 0, 2));
    cvd_solution *triangle = solved(graph);
    EXPECT(cvd_solution_size(path) == 1 && cvd_solution_size(triangle) == 0);
    cvd_solution_free(path);
    cvd_solution_free(triangle);
    cvd_graph_free(graph);
}

int main(void) {
    a_solution_outlives_its_graph();
    the_empty_graph_costs_nothing();
    approx_keeps_its_promise();
    a_solved_graph_can_change();
    return 0;
}
