/* Checking a caller's own sets on the path 0-1-2-3. */
#include "support.h"

static void a_surviving_path_is_the_witness(const cvd_graph *graph) {
    const uint32_t deleted[] = {0};
    cvd_verdict *verdict = checked(graph, deleted, 1);
    const uint32_t *path = cvd_verdict_path(verdict);
    EXPECT(!cvd_verdict_is_valid(verdict) && !cvd_verdict_is_minimal(verdict));
    EXPECT(path && path[1] == 2);
    EXPECT((path[0] == 1 && path[2] == 3) || (path[0] == 3 && path[2] == 1));
    EXPECT(isnan(cvd_verdict_cost(verdict)) && !cvd_verdict_cost_exact(verdict));
    EXPECT(!cvd_verdict_restorable(verdict));
    cvd_verdict_free(verdict);
}

static void a_repeated_id_counts_once(const cvd_graph *graph) {
    const uint32_t deleted[] = {1, 1};
    cvd_verdict *verdict = checked(graph, deleted, 2);
    EXPECT(cvd_verdict_is_minimal(verdict) && cvd_verdict_cost(verdict) == 1);
    EXPECT(!cvd_verdict_path(verdict) && !cvd_verdict_restorable(verdict));
    cvd_verdict_free(verdict);
}

static void a_needless_vertex_is_named(const cvd_graph *graph) {
    const uint32_t deleted[] = {1, 0};
    cvd_verdict *verdict = checked(graph, deleted, 2);
    const uint32_t *restorable = cvd_verdict_restorable(verdict);
    EXPECT(cvd_verdict_is_valid(verdict) && !cvd_verdict_is_minimal(verdict));
    EXPECT(restorable && *restorable == 0);
    cvd_verdict_free(verdict);
}

static void a_bad_id_is_an_error(const cvd_graph *graph) {
    const uint32_t deleted[] = {1, 44};
    cvd_verdict *verdict = NULL;
    EXPECT_ERROR(cvd_check(graph, deleted, 2, &verdict), CVD_ERROR_VERTEX_OUT_OF_RANGE, "44");
    EXPECT(verdict == NULL);
}

int main(void) {
    cvd_graph *graph = new_path(4);
    a_surviving_path_is_the_witness(graph);
    a_repeated_id_counts_once(graph);
    a_needless_vertex_is_named(graph);
    a_bad_id_is_an_error(graph);
    cvd_graph_free(graph);
    return 0;
}
