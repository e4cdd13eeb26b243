/* Prints answers that must be the same on every system. `.ci/platforms` compares them. */
#include "support.h"

typedef struct {
    cvd_mode mode;
    uint32_t vertices, draws, threads;
    uint64_t work_limit;
} trial;

static void print_answer(const trial *asked, unsigned seed) {
    cvd_graph *graph = new_random_graph(asked->vertices, asked->draws, seed);
    cvd_options *options = NULL;
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_options_set_mode(options, asked->mode));
    EXPECT_OK(cvd_options_set_seed(options, seed));
    EXPECT_OK(cvd_options_set_threads(options, asked->threads));
    EXPECT_OK(cvd_options_set_work_limit(options, asked->work_limit));
    EXPECT_OK(cvd_solve(graph, options, &solution));
    /* A proved optimum would hide most differences on the way to it. */
    EXPECT(!cvd_solution_is_optimal(solution));

    printf("trial %u: cost %s, bound %s, %s\n", seed, cvd_solution_cost_exact(solution),
           cvd_solution_lower_bound_exact(solution), cvd_solution_stop_reason_name(solution));
    for (size_t i = 0; i < cvd_solution_size(solution); i++) {
        printf(" %u", (unsigned)cvd_solution_vertices(solution)[i]);
    }
    printf("\n");
    cvd_solution_free(solution);
    cvd_options_free(options);
    cvd_graph_free(graph);
}

int main(void) {
    const trial trials[] = {
        {CVD_MODE_APPROX, 2000, 12000, 1, UINT64_MAX},
        {CVD_MODE_IMPROVE, 3000, 7000, 1, 300000000},
        {CVD_MODE_IMPROVE, 1000, 10000, 2, 300000000},
        {CVD_MODE_IMPROVE, 250, 15000, 1, 300000000},
        {CVD_MODE_EXACT, 200, 1500, 1, 300000000},
        {CVD_MODE_EXACT, 150, 5000, 2, 100000000},
        {CVD_MODE_LP, 24, 90, 1, UINT64_MAX},
    };
    for (unsigned i = 0; i < sizeof trials / sizeof *trials; i++) print_answer(&trials[i], i + 1);
    return 0;
}
