/* Separation under a limit on cuts, a time limit, a seed and a canceller. */
#include "support.h"

enum { ORDER = 30 };

static cvd_cuts *separated(const cvd_graph *graph, cvd_cut_families families, size_t max_cuts,
                           const cvd_options *options) {
    double point[ORDER];
    cvd_cuts *cuts = NULL;
    for (int v = 0; v < ORDER; v++) point[v] = 0.2 + v / 200.0;
    EXPECT_OK(cvd_separate_with(graph, point, ORDER, families, 1e-6, max_cuts, options, &cuts));
    return cuts;
}

static bool begins_with(const cvd_cuts *whole, const cvd_cuts *first) {
    size_t rows = cvd_cuts_count(first), entries = cvd_cuts_starts(first)[rows];
    return rows <= cvd_cuts_count(whole) &&
           !memcmp(cvd_cuts_starts(whole), cvd_cuts_starts(first), (rows + 1) * sizeof(size_t)) &&
           !memcmp(cvd_cuts_vertices(whole), cvd_cuts_vertices(first), entries * sizeof(uint32_t));
}

static void expect_rows(cvd_cuts *cuts, size_t count, cvd_stop_reason reason) {
    EXPECT(cvd_cuts_count(cuts) == count && cvd_cuts_stop_reason(cuts) == reason);
    cvd_cuts_free(cuts);
}

static void the_limit_keeps_the_most_violated(const cvd_graph *graph) {
    cvd_cuts *all = separated(graph, CVD_CUT_PATH | CVD_CUT_STAR, SIZE_MAX, NULL);
    cvd_cuts *few = separated(graph, CVD_CUT_PATH | CVD_CUT_STAR, 3, NULL);
    EXPECT(cvd_cuts_count(all) > 3 && begins_with(all, few));
    expect_rows(few, 3, CVD_STOP_FINISHED);
    expect_rows(separated(graph, CVD_CUT_PATH, 0, NULL), 0, CVD_STOP_FINISHED);
    cvd_cuts_free(all);
}

static void the_seed_decides_the_rows(const cvd_graph *graph, cvd_options *options) {
    cvd_cuts *unseeded = separated(graph, CVD_CUT_SUBGRAPH, SIZE_MAX, NULL);
    for (uint64_t seed = 0; seed < 2; seed++) {
        EXPECT_OK(cvd_options_set_seed(options, seed));
        cvd_cuts *seeded = separated(graph, CVD_CUT_SUBGRAPH, SIZE_MAX, options);
        EXPECT(cvd_cuts_count(seeded) > 0 && begins_with(unseeded, seeded) == (seed == 0));
        cvd_cuts_free(seeded);
    }
    cvd_cuts_free(unseeded);
}

static void an_early_stop_is_told(const cvd_graph *graph, cvd_options *options) {
    cvd_canceller *canceller = NULL;
    EXPECT_OK(cvd_options_set_time_limit(options, 0));
    expect_rows(separated(graph, CVD_CUT_PATH, SIZE_MAX, options), 0, CVD_STOP_TIME_LIMIT);
    EXPECT_OK(cvd_options_set_time_limit(options, INFINITY));
    EXPECT_OK(cvd_canceller_new(&canceller));
    EXPECT_OK(cvd_options_set_canceller(options, canceller));
    cvd_cancel(canceller);
    expect_rows(separated(graph, CVD_CUT_LOCAL, SIZE_MAX, options), 0, CVD_STOP_CANCELLED);
    cvd_canceller_free(canceller);
}

static void a_small_graph_is_one_region(void) {
    cvd_graph *path = new_path(ORDER);
    cvd_cuts *cuts = separated(path, CVD_CUT_REGION, SIZE_MAX, NULL);
    EXPECT(cvd_cuts_count(cuts) == 1 && cvd_cuts_families(cuts)[0] == CVD_CUT_REGION);
    EXPECT(cvd_cuts_starts(cuts)[1] == ORDER && cvd_cuts_bounds(cuts)[0] == ORDER / 3);
    cvd_cuts_free(cuts);
    cvd_graph_free(path);
}

int main(void) {
    cvd_graph *graph = new_random_graph(ORDER, 120, 1);
    cvd_options *options = NULL;
    EXPECT_OK(cvd_options_new(&options));
    the_limit_keeps_the_most_violated(graph);
    the_seed_decides_the_rows(graph, options);
    an_early_stop_is_told(graph, options);
    a_small_graph_is_one_region();
    cvd_options_free(options);
    cvd_graph_free(graph);
    return 0;
}
