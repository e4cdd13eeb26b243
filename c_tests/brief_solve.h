/* A solve under a work limit, for the tests that are about the process around it. */
#ifndef CVD_TEST_BRIEF_SOLVE_H
#define CVD_TEST_BRIEF_SOLVE_H

#include "support.h"

typedef struct {
    cvd_status status;
    double cost, lower_bound;
} brief_result;

static inline brief_result solve_briefly(const cvd_graph *graph, cvd_mode mode, uint32_t threads,
                                         cvd_progress_callback callback, void *context) {
    cvd_options *options = NULL;
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_options_set_mode(options, mode));
    EXPECT_OK(cvd_options_set_threads(options, threads));
    EXPECT_OK(cvd_options_set_work_limit(options, 30000000));
    EXPECT_OK(cvd_options_set_progress_callback(options, callback, context));
    brief_result found = {cvd_solve(graph, options, &solution), 0, 0};
    if (found.status == CVD_OK) {
        found.cost = cvd_solution_cost(solution);
        found.lower_bound = cvd_solution_lower_bound(solution);
    }
    cvd_solution_free(solution);
    cvd_options_free(options);
    return found;
}

#endif
