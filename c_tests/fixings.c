/* Fixings and a start belong to the options, so one graph serves a whole branch and bound. */
#include "support.h"

static void expect_cost(const cvd_graph *graph, const cvd_options *options, const char *cost) {
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_solve(graph, options, &solution));
    EXPECT_TEXT(cvd_solution_cost_exact(solution), cost);
    EXPECT_TEXT(cvd_solution_lower_bound_exact(solution), cost);
    cvd_solution_free(solution);
}

static void expect_path_around(uint32_t middle) {
    const uint32_t *path = cvd_last_error_path();
    EXPECT(path != NULL && path[1] == middle && path[0] + path[2] == 2 * middle);
}

int main(void) {
    const uint32_t first[] = {0}, middle[] = {2}, inner[] = {1, 2, 3}, stray[] = {5};
    cvd_graph *graph = new_path(5);
    cvd_options *options = NULL;
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_options_set_mode(options, CVD_MODE_EXACT));

    EXPECT_OK(cvd_options_fix_kept(options, middle, 1));
    expect_cost(graph, options, "2");
    EXPECT_OK(cvd_options_fix_deleted(options, middle, 1));
    EXPECT_ERROR(cvd_solve(graph, options, &solution), CVD_ERROR_INVALID_ARGUMENT, "vertex 2");
    EXPECT_OK(cvd_options_fix_kept(options, NULL, 0));
    expect_cost(graph, options, "1");
    EXPECT_OK(cvd_options_fix_deleted(options, first, 1));
    expect_cost(graph, options, "2");

    EXPECT_OK(cvd_options_fix_kept(options, inner, 3));
    EXPECT_ERROR(cvd_solve(graph, options, &solution), CVD_ERROR_INFEASIBLE, "induced path");
    expect_path_around(2);
    EXPECT_OK(cvd_options_fix_kept(options, stray, 1));
    EXPECT_ERROR(cvd_solve(graph, options, &solution), CVD_ERROR_VERTEX_OUT_OF_RANGE, "5");
    EXPECT(cvd_last_error_path() == NULL);
    EXPECT_ERROR(cvd_options_fix_kept(options, NULL, 1), CVD_ERROR_NULL_POINTER, "vertices");
    EXPECT_OK(cvd_options_fix_kept(options, NULL, 0));
    EXPECT_OK(cvd_options_fix_deleted(options, NULL, 0));

    EXPECT_OK(cvd_options_set_start(options, inner, 1));
    EXPECT_ERROR(cvd_solve(graph, options, &solution), CVD_ERROR_INVALID_START, "induced path");
    expect_path_around(3);
    EXPECT_OK(cvd_options_clear_start(options));
    expect_cost(graph, options, "1");

    EXPECT(solution == NULL);
    cvd_options_free(options);
    cvd_graph_free(graph);
    return 0;
}
