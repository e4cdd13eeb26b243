/* Relaxations, the rounding mode, cuts and the LP file. */
#include "support.h"

static void relaxation_and_rounding(void) {
    cvd_graph *cycle = new_path(7);
    EXPECT_OK(cvd_add_edge(cycle, 6, 0));
    cvd_relaxation *relaxation = NULL;
    EXPECT_OK(cvd_relax(cycle, 1, NULL, &relaxation));
    double value = cvd_relaxation_lower_bound(relaxation);
    EXPECT(value <= 35.0 / 13 && value > 35.0 / 13 - 1e-6);
    EXPECT(strchr(cvd_relaxation_lower_bound_exact(relaxation), '/') != NULL);
    EXPECT(cvd_relaxation_point_size(relaxation) == 7);
    EXPECT(fabs(cvd_relaxation_point(relaxation)[3] - 5.0 / 13) < 1e-4);
    EXPECT(cvd_relaxation_stop_reason(relaxation) == CVD_STOP_FINISHED);
    cvd_relaxation_free(relaxation);

    cvd_options *options = NULL;
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_options_set_mode(options, CVD_MODE_LP));
    for (int is_stopped = 0; is_stopped < 2; is_stopped++) {
        cvd_solution *solution = NULL;
        EXPECT_OK(cvd_options_set_time_limit(options, is_stopped ? 0 : INFINITY));
        EXPECT_OK(cvd_solve(cycle, options, &solution));
        EXPECT(cvd_solution_size(solution) == 3);
        EXPECT(cvd_solution_used_fallback(solution) == is_stopped);
        cvd_solution_free(solution);
    }
    cvd_options_free(options);
    EXPECT_ERROR(cvd_write_lp(cycle, "no/such/folder/model.lp", true), CVD_ERROR_IO, "model.lp");
    cvd_graph_free(cycle);

    cvd_graph *path = new_path(1000);
    EXPECT_ERROR(cvd_relax(path, 1, NULL, &relaxation), CVD_ERROR_TOO_LARGE, "500500");
    cvd_graph_free(path);
}

static void widely_spread_costs(void) {
    const double costs[] = {1e11, 1e11, 1e11, 1, 1, 1, 1};
    cvd_graph *path = new_path(7);
    cvd_relaxation *relaxation = NULL;
    EXPECT_OK(cvd_set_costs_double(path, costs, 7));
    EXPECT_OK(cvd_relax(path, 1, NULL, &relaxation));
    double value = cvd_relaxation_lower_bound(relaxation);
    EXPECT(value <= 1e11 + 1 && value > 1e11 * (1 - 1e-6));
    EXPECT(cvd_relaxation_stop_reason(relaxation) == CVD_STOP_FINISHED);
    cvd_relaxation_free(relaxation);
    cvd_graph_free(path);
}

static void cuts_of_a_claw(void) {
    const uint32_t edges[] = {0, 1, 0, 2, 0, 3};
    const double point[] = {0.34, 0.34, 0.34, 0.34};
    cvd_graph *claw = NULL;
    cvd_cuts *cuts = NULL;
    EXPECT_OK(cvd_graph_new(4, &claw));
    EXPECT_OK(cvd_add_edges(claw, edges, 3));
    EXPECT_ERROR(cvd_separate(claw, point, 3, CVD_CUT_PATH, 0, &cuts), CVD_ERROR_INVALID_ARGUMENT,
                 "3 values");
    EXPECT_ERROR(cvd_separate(claw, point, 4, 1024, 0, &cuts), CVD_ERROR_INVALID_ARGUMENT, "1024");

    EXPECT_OK(cvd_separate(claw, point, 4, CVD_CUT_PATH | CVD_CUT_STAR, 1e-6, &cuts));
    EXPECT(cvd_cuts_count(cuts) == 1 && cvd_cuts_families(cuts)[0] == CVD_CUT_STAR);
    EXPECT(cvd_cuts_starts(cuts)[0] == 0 && cvd_cuts_starts(cuts)[1] == 4);
    EXPECT(cvd_cuts_vertices(cuts)[0] == 0 && cvd_cuts_coefficients(cuts)[0] == 2);
    EXPECT(cvd_cuts_bounds(cuts)[0] == 2);
    cvd_cuts_free(cuts);
    cvd_graph_free(claw);
}

int main(void) {
    relaxation_and_rounding();
    widely_spread_costs();
    cuts_of_a_claw();
    return 0;
}
