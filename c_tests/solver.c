/* Edge removal, and the solver that remembers. */
#include "support.h"

static void removal_is_all_or_nothing(void) {
    const uint32_t bad[] = {0, 1, 2, 9}, present_twice_and_absent[] = {1, 0, 0, 1, 0, 3, 2, 2};
    cvd_graph *path = new_path(4);
    EXPECT_ERROR(cvd_remove_edges(path, bad, 2), CVD_ERROR_VERTEX_OUT_OF_RANGE, "9");
    EXPECT(edge_count(path) == 3);
    EXPECT_OK(cvd_remove_edges(path, present_twice_and_absent, 4));
    EXPECT(edge_count(path) == 2);
    EXPECT_OK(cvd_add_edge(path, 0, 1));
    EXPECT(edge_count(path) == 3);
    cvd_graph_free(path);
}

static void expect_fresh_optimum(cvd_solver *solver, const cvd_graph *graph,
                                 const cvd_options *options) {
    cvd_solution *fresh = NULL, *again = NULL;
    EXPECT_OK(cvd_solve(graph, options, &fresh));
    EXPECT_OK(cvd_solver_solve(solver, graph, options, &again));
    EXPECT(cvd_solution_is_optimal(again));
    EXPECT_TEXT(cvd_solution_cost_exact(again), cvd_solution_cost_exact(fresh));
    cvd_solution_free(fresh);
    cvd_solution_free(again);
}

static void it_follows_edits_and_other_graphs(cvd_solver *solver, cvd_options *options) {
    cvd_graph *graph = new_random_graph(24, 70, 3);
    for (uint32_t v = 0; v < 4; v++) {
        const uint32_t pairs[] = {v, v + 5, v, v + 6, v, v + 7};
        EXPECT_OK(v % 2 ? cvd_add_edges(graph, pairs, 3) : cvd_remove_edges(graph, pairs, 3));
        EXPECT_OK(cvd_set_cost(graph, v + 10, v, 7));
        EXPECT_OK(cvd_options_fix_kept(options, &v, 1));
        expect_fresh_optimum(solver, graph, options);
    }
    cvd_graph_free(graph);
}

static void it_outlives_an_error(cvd_solver *solver, const cvd_graph *path, cvd_options *options) {
    const uint32_t kept[] = {0, 1, 2};
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_options_fix_kept(options, kept, 3));
    EXPECT(cvd_solver_solve(solver, path, options, &solution) == CVD_ERROR_INFEASIBLE && !solution);
    EXPECT_OK(cvd_options_fix_kept(options, NULL, 0));
    expect_fresh_optimum(solver, path, options);
}

static void it_keeps_to_its_cap(cvd_solver *solver, const cvd_graph *path, cvd_options *options) {
    const size_t used = cvd_solver_memory_used(solver), caps[] = {used - 1, 0};
    EXPECT(used > 0);
    for (int i = 0; i < 2; i++) {
        EXPECT_OK(cvd_solver_set_memory_limit(solver, caps[i]));
        EXPECT(cvd_solver_memory_used(solver) <= caps[i]);
        expect_fresh_optimum(solver, path, options);
        EXPECT(cvd_solver_memory_used(solver) <= caps[i]);
    }
}

int main(void) {
    cvd_graph *path = new_path(8);
    cvd_solver *solver = NULL;
    cvd_options *options = NULL;
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_solver_new(&solver));
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_options_set_mode(options, CVD_MODE_EXACT));
    removal_is_all_or_nothing();
    it_follows_edits_and_other_graphs(solver, options);
    it_outlives_an_error(solver, path, options);
    it_keeps_to_its_cap(solver, path, options);

    EXPECT_OK(cvd_solver_solve(solver, path, NULL, &solution));
    cvd_solver_free(solver);
    cvd_graph_free(path);
    EXPECT(cvd_solution_size(solution) == 2);
    cvd_solution_free(solution);
    cvd_options_free(options);
    return 0;
}
