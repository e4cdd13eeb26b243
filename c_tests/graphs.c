/* Building graphs, and what bad ids and sizes do to them. */
#include "support.h"

static void repeats_and_loops_add_nothing(void) {
    const uint32_t pairs[] = {1, 0, 0, 1, 2, 2, 1, 2};
    cvd_graph *graph = new_path(3);
    EXPECT_OK(cvd_add_edges(graph, pairs, 4));
    EXPECT_OK(cvd_add_edge(graph, 0, 0));
    EXPECT(edge_count(graph) == 2);

    const uint32_t *neighbours = NULL;
    size_t count = 0;
    EXPECT_OK(cvd_graph_neighbours(graph, 1, &neighbours, &count));
    EXPECT(count == 2 && neighbours[0] == 0 && neighbours[1] == 2);
    cvd_graph_free(graph);
}

static void bad_ids_change_nothing(void) {
    const uint32_t half_bad[] = {0, 2, 1, 77};
    const uint32_t *neighbours = NULL;
    size_t count = 0;
    cvd_graph *graph = new_path(3);
    EXPECT_ERROR(cvd_add_edge(graph, 0, 3), CVD_ERROR_VERTEX_OUT_OF_RANGE, "vertex 3");
    EXPECT_ERROR(cvd_add_edge(graph, UINT32_MAX, 0), CVD_ERROR_VERTEX_OUT_OF_RANGE, "4294967295");
    EXPECT_ERROR(cvd_add_edge(graph, 9, 9), CVD_ERROR_VERTEX_OUT_OF_RANGE, "vertex 9");
    EXPECT_ERROR(cvd_add_edges(graph, half_bad, 2), CVD_ERROR_VERTEX_OUT_OF_RANGE, "77");
    EXPECT_ERROR(cvd_graph_neighbours(graph, 5, &neighbours, &count),
                 CVD_ERROR_VERTEX_OUT_OF_RANGE, "vertex 5");
    EXPECT(edge_count(graph) == 2);
    cvd_graph_free(graph);
}

static void absurd_sizes_change_nothing(void) {
    const uint32_t pair[] = {0, 2};
    cvd_graph *graph = new_path(3);
    cvd_graph *out = graph;
    EXPECT(cvd_graph_new(cvd_max_vertices() + 1, &out) == CVD_ERROR_TOO_LARGE && out == graph);
    EXPECT(cvd_add_vertices(graph, UINT32_MAX, NULL) == CVD_ERROR_TOO_LARGE);
    EXPECT_ERROR(cvd_add_edges(graph, pair, SIZE_MAX), CVD_ERROR_TOO_LARGE, "pairs");
    EXPECT(cvd_graph_vertex_count(graph) == 3 && edge_count(graph) == 2);
    cvd_graph_free(graph);
}

static void a_clone_grows_alone(void) {
    cvd_graph *graph = new_path(3);
    cvd_graph *copy = NULL;
    uint32_t first = 0;
    EXPECT_OK(cvd_set_cost(graph, 1, 5, 2));
    EXPECT_OK(cvd_graph_clone(graph, &copy));
    EXPECT_OK(cvd_add_vertices(copy, 2, &first));
    EXPECT_OK(cvd_add_edge(copy, 0, 4));
    EXPECT(cvd_graph_vertex_count(graph) == 3 && edge_count(graph) == 2);
    cvd_graph_free(graph);
    EXPECT(first == 3 && cvd_graph_vertex_count(copy) == 5 && edge_count(copy) == 3);
    EXPECT(cost_of(copy, 1) == 2.5 && cost_of(copy, 4) == 1);
    cvd_graph_free(copy);
}

static void csr_rows_are_validated(void) {
    const size_t offsets[] = {0, 1, 3, 3}, falling[] = {0, 2, 1, 3}, too_long[] = {0, 1, 3, 4};
    const uint32_t targets[] = {1, 2, 0}, stray[] = {1, 2, 8};
    cvd_graph *graph = NULL;
    EXPECT(cvd_graph_from_csr(3, falling, targets, 3, &graph) == CVD_ERROR_INVALID_ARGUMENT);
    EXPECT(cvd_graph_from_csr(3, too_long, targets, 3, &graph) == CVD_ERROR_INVALID_ARGUMENT);
    EXPECT_ERROR(cvd_graph_from_csr(3, offsets, stray, 3, &graph), CVD_ERROR_VERTEX_OUT_OF_RANGE,
                 "vertex 8");
    EXPECT(graph == NULL);
    EXPECT_OK(cvd_graph_from_csr(3, offsets, targets, 3, &graph));
    EXPECT(cvd_graph_vertex_count(graph) == 3 && edge_count(graph) == 2);
    cvd_graph_free(graph);
}

int main(void) {
    repeats_and_loops_add_nothing();
    bad_ids_change_nothing();
    absurd_sizes_change_nothing();
    a_clone_grows_alone();
    csr_rows_are_validated();
    return 0;
}
