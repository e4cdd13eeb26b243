/* NULL is an error that names the argument, except where the header allows it. */
#include "support.h"

#define EXPECT_NULL_ERROR(call, argument) \
    EXPECT_ERROR(call, CVD_ERROR_NULL_POINTER, argument " is NULL")

static const uint32_t ids[] = {0, 1};
static const size_t offsets[] = {0, 1, 1};

static void null_handles_are_errors(void) {
    cvd_graph *copy = NULL;
    cvd_solution *solution = NULL;
    cvd_verdict *verdict = NULL;
    const uint32_t *neighbours = NULL;
    size_t count = 0;
    double cost = 0;
    EXPECT_NULL_ERROR(cvd_graph_clone(NULL, &copy), "graph");
    EXPECT_NULL_ERROR(cvd_add_vertices(NULL, 1, NULL), "graph");
    EXPECT_NULL_ERROR(cvd_add_edge(NULL, 0, 1), "graph");
    EXPECT_NULL_ERROR(cvd_add_edges(NULL, ids, 1), "graph");
    EXPECT_NULL_ERROR(cvd_graph_edge_count(NULL, &count), "graph");
    EXPECT_NULL_ERROR(cvd_graph_neighbours(NULL, 0, &neighbours, &count), "graph");
    EXPECT_NULL_ERROR(cvd_set_cost(NULL, 0, 1, 1), "graph");
    EXPECT_NULL_ERROR(cvd_set_cost_double(NULL, 0, 1), "graph");
    EXPECT_NULL_ERROR(cvd_set_cost_string(NULL, 0, "1"), "graph");
    EXPECT_NULL_ERROR(cvd_set_costs(NULL, NULL, 0), "graph");
    EXPECT_NULL_ERROR(cvd_set_costs_double(NULL, NULL, 0), "graph");
    EXPECT_NULL_ERROR(cvd_graph_cost(NULL, 0, &cost), "graph");
    EXPECT_NULL_ERROR(cvd_options_set_mode(NULL, CVD_MODE_APPROX), "options");
    EXPECT_NULL_ERROR(cvd_solve(NULL, NULL, &solution), "graph");
    EXPECT_NULL_ERROR(cvd_check(NULL, ids, 1, &verdict), "graph");
    EXPECT(!copy && !solution && !verdict && !neighbours);
}

static void null_inputs_are_errors(cvd_graph *graph) {
    cvd_graph *loaded = NULL;
    cvd_verdict *verdict = NULL;
    EXPECT_NULL_ERROR(cvd_graph_from_csr(2, NULL, ids, 1, &loaded), "offsets");
    EXPECT_NULL_ERROR(cvd_graph_from_csr(2, offsets, NULL, 1, &loaded), "targets");
    EXPECT_NULL_ERROR(cvd_add_edges(graph, NULL, 1), "pairs");
    EXPECT_NULL_ERROR(cvd_set_cost_string(graph, 0, NULL), "cost");
    EXPECT_NULL_ERROR(cvd_set_costs(graph, NULL, 3), "costs");
    EXPECT_NULL_ERROR(cvd_set_costs_double(graph, NULL, 3), "costs");
    EXPECT_NULL_ERROR(cvd_check(graph, NULL, 1, &verdict), "deleted");
}

static void null_outputs_are_errors(const cvd_graph *graph) {
    const uint32_t *neighbours = NULL;
    size_t count = 0;
    EXPECT_NULL_ERROR(cvd_graph_new(3, NULL), "out");
    EXPECT_NULL_ERROR(cvd_graph_from_csr(2, offsets, ids, 1, NULL), "out");
    EXPECT_NULL_ERROR(cvd_graph_clone(graph, NULL), "out");
    EXPECT_NULL_ERROR(cvd_graph_edge_count(graph, NULL), "out");
    EXPECT_NULL_ERROR(cvd_graph_cost(graph, 0, NULL), "out");
    EXPECT_NULL_ERROR(cvd_options_new(NULL), "out");
    EXPECT_NULL_ERROR(cvd_solve(graph, NULL, NULL), "out");
    EXPECT_NULL_ERROR(cvd_check(graph, ids, 1, NULL), "out");
    EXPECT_NULL_ERROR(cvd_graph_neighbours(graph, 0, NULL, &count), "neighbours");
    EXPECT_NULL_ERROR(cvd_graph_neighbours(graph, 0, &neighbours, NULL), "count");
    EXPECT(!neighbours && count == 0);
}

static void embedding_calls_name_their_nulls(cvd_graph *graph) {
    const double point[] = {0, 0, 0};
    cvd_solver *solver = NULL;
    cvd_solution *solution = NULL;
    cvd_cuts *cuts = NULL;
    EXPECT_NULL_ERROR(cvd_remove_edges(NULL, ids, 1), "graph");
    EXPECT_NULL_ERROR(cvd_remove_edges(graph, NULL, 1), "pairs");
    EXPECT_NULL_ERROR(cvd_options_set_cutoff(NULL, 1), "options");
    EXPECT_NULL_ERROR(cvd_options_set_target(NULL, 1), "options");
    EXPECT_NULL_ERROR(cvd_options_set_absolute_gap(NULL, 1), "options");
    EXPECT_NULL_ERROR(cvd_options_set_solution_callback(NULL, NULL, NULL), "options");

    EXPECT_NULL_ERROR(cvd_separate_with(NULL, point, 3, CVD_CUT_PATH, 0, 1, NULL, &cuts), "graph");
    EXPECT_NULL_ERROR(cvd_separate_with(graph, NULL, 3, CVD_CUT_PATH, 0, 1, NULL, &cuts), "point");
    EXPECT_NULL_ERROR(cvd_separate_with(graph, point, 3, CVD_CUT_PATH, 0, 1, NULL, NULL), "out");

    EXPECT_NULL_ERROR(cvd_solver_new(NULL), "out");
    EXPECT_OK(cvd_solver_new(&solver));
    EXPECT_NULL_ERROR(cvd_solver_solve(NULL, graph, NULL, &solution), "solver");
    EXPECT_NULL_ERROR(cvd_solver_solve(solver, NULL, NULL, &solution), "graph");
    EXPECT_NULL_ERROR(cvd_solver_solve(solver, graph, NULL, NULL), "out");
    EXPECT_NULL_ERROR(cvd_solver_set_memory_limit(NULL, 0), "solver");
    EXPECT(!solution && !cuts && cvd_solver_memory_used(solver) == 0);
    cvd_solver_free(solver);
}

static void getters_fall_back(void) {
    EXPECT(cvd_graph_vertex_count(NULL) == 0);
    EXPECT_TEXT(cvd_last_error(), "graph is NULL");
    EXPECT(cvd_solver_memory_used(NULL) == 0);
    EXPECT_TEXT(cvd_last_error(), "solver is NULL");
    EXPECT(cvd_cuts_stop_reason(NULL) == 0);
    EXPECT_TEXT(cvd_last_error(), "cuts is NULL");

    EXPECT(cvd_solution_size(NULL) == 0 && !cvd_solution_vertices(NULL));
    EXPECT(isnan(cvd_solution_cost(NULL)) && isnan(cvd_solution_lower_bound(NULL)));
    EXPECT(!cvd_solution_cost_exact(NULL) && !cvd_solution_lower_bound_exact(NULL));
    EXPECT(!cvd_solution_is_optimal(NULL));
    EXPECT(cvd_solution_stop_reason(NULL) == 0 && !cvd_solution_stop_reason_name(NULL));
    EXPECT(cvd_solution_label_count(NULL) == 0 && !cvd_solution_cluster_labels(NULL));
    EXPECT(cvd_solution_cluster_count(NULL) == 0);
    EXPECT_TEXT(cvd_last_error(), "solution is NULL");

    EXPECT(!cvd_verdict_is_valid(NULL) && !cvd_verdict_is_minimal(NULL));
    EXPECT(!cvd_verdict_path(NULL) && !cvd_verdict_restorable(NULL));
    EXPECT(isnan(cvd_verdict_cost(NULL)) && !cvd_verdict_cost_exact(NULL));
    EXPECT_TEXT(cvd_last_error(), "verdict is NULL");
}

static void allowed_nulls_leave_no_error(cvd_graph *graph) {
    cvd_graph_free(NULL);
    cvd_options_free(NULL);
    cvd_solution_free(NULL);
    cvd_verdict_free(NULL);
    cvd_solver_free(NULL);
    EXPECT_OK(cvd_remove_edges(graph, NULL, 0));
    EXPECT_OK(cvd_add_edges(graph, NULL, 0));
    EXPECT_OK(cvd_add_vertices(graph, 0, NULL));
    EXPECT_TEXT(cvd_last_error(), "");
}

int main(void) {
    cvd_graph *graph = new_path(3);
    allowed_nulls_leave_no_error(graph);
    null_handles_are_errors();
    null_inputs_are_errors(graph);
    null_outputs_are_errors(graph);
    embedding_calls_name_their_nulls(graph);
    getters_fall_back();
    cvd_graph_free(graph);
    return 0;
}
