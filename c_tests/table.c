/* The columns of the table of results, and the steps of the 2-approximation. */
#include "support.h"

static void test_columns(void) {
    const uint32_t pairs[] = {0, 1, 1, 2, 0, 2, 2, 3};
    const double values[] = {1, 2, 3, 4};
    const uint32_t kept = 2;
    cvd_graph *graph = NULL;
    cvd_options *options = NULL;
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_graph_new(4, &graph));
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_solve(graph, options, &solution));
    EXPECT(!cvd_solution_widths(solution) && !cvd_solution_column(solution, "role"));
    EXPECT(strstr(cvd_last_error(), "no column \"role\""));
    EXPECT(!cvd_solution_column(solution, NULL) && !cvd_solution_column(NULL, "size") && !cvd_solution_widths(NULL));
    cvd_solution_free(solution);

    EXPECT_OK(cvd_set_values(graph, CVD_MEASURE_DISTANCE, pairs, values, 4, false));
    EXPECT_OK(cvd_set_limit(graph, 5));
    EXPECT_OK(cvd_options_fix_kept(options, &kept, 1));
    EXPECT_OK(cvd_options_set_attach(options, true));
    EXPECT_OK(cvd_solve(graph, options, &solution));
    const uint32_t *clusters = cvd_solution_column(solution, "cluster");
    const uint32_t *sizes = cvd_solution_column(solution, "size");
    const uint32_t *medoids = cvd_solution_column(solution, "representative");
    const uint32_t *roles = cvd_solution_column(solution, "role");
    const double *widths = cvd_solution_widths(solution);
    EXPECT(clusters[0] == 1 && sizes[0] == 3 && medoids[0] == 1 && widths[0] == 3 && roles[0] == CVD_ROLE_CORE);
    EXPECT(clusters[3] == CVD_DELETED && sizes[3] == 0 && medoids[3] == CVD_DELETED && isnan(widths[3]));
    EXPECT(roles[3] == CVD_ROLE_ATTACHED && cvd_solution_column(solution, "group")[3] == 1);
    cvd_solution_free(solution);
    cvd_options_free(options);
    cvd_graph_free(graph);
}

static void test_steps(void) {
    const uint32_t square[] = {0, 1, 1, 2, 2, 3, 3, 0};
    cvd_graph *graph = NULL;
    cvd_options *options = NULL;
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_graph_new(4, &graph));
    EXPECT_OK(cvd_add_edges(graph, square, 4));
    EXPECT_OK(cvd_set_cost_string(graph, 3, "1/3"));
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_options_set_steps(options, true));
    EXPECT(cvd_options_set_steps(NULL, true) == CVD_ERROR_NULL_POINTER);
    EXPECT(cvd_solve(graph, options, &solution) == CVD_ERROR_INVALID_ARGUMENT);
    EXPECT_OK(cvd_options_set_mode(options, CVD_MODE_APPROX));
    EXPECT_OK(cvd_solve(graph, options, &solution));
    EXPECT(!strcmp(cvd_solution_step_case(solution, 0), "square") && !strcmp(cvd_solution_step_multiplier(solution, 0), "1/3"));
    EXPECT(cvd_solution_step_size(solution, 0) == 4 && cvd_solution_step_bound(solution, 0) == 2);
    EXPECT(cvd_solution_step_vertices(solution, 0)[0] == cvd_solution_step_root(solution, 0));
    EXPECT(cvd_solution_step_weights(solution, 0)[3] == 1);
    EXPECT(!cvd_solution_step_case(solution, 9) && !cvd_solution_step_vertices(solution, 9) && !cvd_solution_step_case(NULL, 0));
    cvd_solution_free(solution);
    cvd_options_free(options);
    cvd_graph_free(graph);
}

int main(void) {
    test_columns();
    test_steps();
    return 0;
}
