/* The strings that describe the library and its failures. */
#include "support.h"

#define EXPECT_NAMED(status, value) \
    EXPECT((status) == (value) && strcmp(cvd_status_name(status), #status) == 0)

/* Compiled programs hold these numbers, so they may never change. */
static void statuses_keep_their_names_and_values(void) {
    EXPECT_NAMED(CVD_OK, 0);
    EXPECT_NAMED(CVD_ERROR_NULL_POINTER, 1);
    EXPECT_NAMED(CVD_ERROR_VERTEX_OUT_OF_RANGE, 2);
    EXPECT_NAMED(CVD_ERROR_INVALID_COST, 3);
    EXPECT_NAMED(CVD_ERROR_INVALID_ARGUMENT, 4);
    EXPECT_NAMED(CVD_ERROR_TOO_LARGE, 5);
    EXPECT_NAMED(CVD_ERROR_OUT_OF_MEMORY, 6);
    EXPECT_NAMED(CVD_ERROR_INTERNAL, 7);
    EXPECT_TEXT(cvd_status_name(-1), "unknown status");
}

static void the_library_has_the_version_of_its_header(void) {
    char version[64];
    sprintf(version, "%d.%d.%d", CVD_VERSION_MAJOR, CVD_VERSION_MINOR, CVD_VERSION_PATCH);
    EXPECT_TEXT(cvd_version(), version);
}

static void a_message_lasts_until_the_next_failure(void) {
    char rambling[5000] = {0};
    memset(rambling, 'x', sizeof rambling - 1);
    cvd_graph *graph = new_path(2);
    EXPECT_ERROR(cvd_set_cost_string(graph, 0, rambling), CVD_ERROR_INVALID_COST, "xxx");
    EXPECT(strlen(cvd_last_error()) < strlen(rambling));

    EXPECT(cvd_add_edge(NULL, 0, 1) == CVD_ERROR_NULL_POINTER);
    const char *message = cvd_last_error();
    EXPECT_OK(cvd_add_edge(graph, 0, 1));
    EXPECT_TEXT(message, "graph is NULL");
    cvd_graph_free(graph);
}

static void a_bulk_call_names_the_index_at_fault(void) {
    const uint32_t ids[] = {0, 1, 1, 2, 2, 7};
    const size_t offsets[] = {0, 2, 4, 6};
    const double numbers[] = {1, 1, NAN};
    const char *const names[] = {"a", "b", "a"};
    const cvd_status out_of_range = CVD_ERROR_VERTEX_OUT_OF_RANGE;
    cvd_graph *graph = new_path(3), *other = NULL;
    cvd_options *options = NULL;
    cvd_solution *solution = NULL;
    cvd_verdict *verdict = NULL;
    cvd_sweep *sweep = NULL;
    cvd_previous *previous = NULL;
    EXPECT_ERROR(cvd_add_edges(graph, ids, 3), out_of_range, "edge 2: vertex 7 is out of range");
    EXPECT_ERROR(cvd_remove_edges(graph, ids, 3), out_of_range, "edge 2: vertex 7");
    EXPECT_ERROR(cvd_graph_from_csr(3, offsets, ids, 6, &other), out_of_range, "targets[5]: vertex 7");
    EXPECT_ERROR(cvd_set_costs_double(graph, numbers, 3), CVD_ERROR_INVALID_COST, "costs[2]: cost NaN");
    EXPECT_ERROR(cvd_check(graph, ids, 6, &verdict), out_of_range, "deleted[5]: vertex 7");
    EXPECT_ERROR(cvd_set_values(graph, CVD_MEASURE_SCORE, ids, numbers, 3, false), out_of_range,
                 "pair 2: vertex 7");
    EXPECT_OK(cvd_set_values(graph, CVD_MEASURE_SCORE, ids, numbers, 2, false));
    EXPECT_ERROR(cvd_sweep_limits(graph, numbers, 3, NULL, &sweep), CVD_ERROR_INVALID_ARGUMENT,
                 "limits[2]: ");

    EXPECT_OK(cvd_options_new(&options));
    EXPECT_ERROR(cvd_read_previous(NULL, 0, names, 3, NULL, &previous), CVD_ERROR_INVALID_ARGUMENT,
                 "names[2]: two vertices");
    EXPECT_OK(cvd_options_set_start(options, ids, 6));
    EXPECT_ERROR(cvd_solve(graph, options, &solution), out_of_range, "start[5]: vertex 7");
    EXPECT_OK(cvd_options_fix_deleted(options, ids + 3, 3));
    EXPECT_ERROR(cvd_solve(graph, options, &solution), out_of_range, "deleted[2]: vertex 7");
    EXPECT_OK(cvd_options_fix_kept(options, ids + 4, 2));
    EXPECT_ERROR(cvd_solve(graph, options, &solution), out_of_range, "kept[1]: vertex 7");
    cvd_options_free(options);
    cvd_graph_free(graph);
}

int main(void) {
    a_bulk_call_names_the_index_at_fault();
    statuses_keep_their_names_and_values();
    the_library_has_the_version_of_its_header();
    a_message_lasts_until_the_next_failure();
    return 0;
}
