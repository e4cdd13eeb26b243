/* Values, two limits, groups, reasons, ties, lasting numbers and sweeps. */
#include "support.h"

/* 0 - 1 - 2 is a path at 5, and a triangle at 9. Vertex 3 is far from all. */
static const uint32_t pairs[] = {0, 1, 1, 2, 0, 2, 2, 3};
static const double distances[] = {4, 5, 9, NAN};

static void two_limits(cvd_graph *graph) {
    cvd_relaxation *relaxation = NULL;
    EXPECT_ERROR(cvd_set_limit_within(graph, 5, 4), CVD_ERROR_INVALID_ARGUMENT, "tighter");
    EXPECT(edge_count(graph) == 0 && isnan(cvd_graph_within(graph)));
    EXPECT_OK(cvd_set_limit_within(graph, 5, 9));
    cvd_solution *solution = solved(graph);
    cvd_verdict *verdict = checked(graph, NULL, 0);
    EXPECT(cvd_solution_size(solution) == 0 && cvd_verdict_is_valid(verdict));
    EXPECT(!cvd_solution_group_labels(solution) && !cvd_solution_reasons(solution));
    EXPECT(!cvd_solution_ties(solution) && cvd_solution_cluster_numbers(solution)[1] == 2);
    EXPECT_ERROR(cvd_relax(graph, 0, NULL, &relaxation), CVD_ERROR_INVALID_ARGUMENT, "within");
    cvd_verdict_free(verdict);
    cvd_solution_free(solution);
    EXPECT_OK(cvd_set_limit(graph, 5));
}

static void findings(const cvd_graph *graph, cvd_options *options) {
    const uint32_t earlier[] = {7, CVD_DELETED, CVD_NEW}, lone = 3;
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_options_set_attach(options, true));
    EXPECT_OK(cvd_options_set_explain(options, true));
    EXPECT_OK(cvd_options_set_ties(options, true));
    EXPECT_OK(cvd_options_fix_deleted(options, &lone, 1));
    EXPECT_OK(cvd_options_set_previous(options, earlier, NULL, 3, 10, 0));
    EXPECT_OK(cvd_solve(graph, options, &solution));

    const uint32_t numbers[] = {7, 11}, groups[] = {0, 0, 0, 1};
    const uint32_t reasons[] = {0, 1, 2, CVD_DELETED, CVD_DELETED, CVD_DELETED};
    const cvd_tie ties[] = {CVD_TIE_EITHER, CVD_TIE_EITHER, CVD_TIE_EITHER, CVD_TIE_FORCED};
    EXPECT(memcmp(cvd_solution_cluster_numbers(solution), numbers, sizeof numbers) == 0);
    EXPECT(memcmp(cvd_solution_group_labels(solution), groups, sizeof groups) == 0);
    EXPECT(cvd_solution_group_count(solution) == 2 && cvd_solution_group_numbers(solution)[1] == 2);
    EXPECT(memcmp(cvd_solution_reasons(solution), reasons, sizeof reasons) == 0);
    EXPECT(memcmp(cvd_solution_ties(solution), ties, sizeof ties) == 0);
    cvd_solution_free(solution);
}

static void an_earlier_file(const cvd_graph *graph, cvd_options *options) {
    const char *names[] = {"a", "b", "c", "d"}, *strangers[] = {"x", "y", "x", NULL};
    const char *path = "earlier.csv";
    cvd_previous *previous = NULL;
    cvd_solution *solution = NULL;
    FILE *file = fopen("earlier.csv", "w");
    EXPECT(file && fputs("vertex,cluster\na,deleted\nb,5\nc,5\n", file) >= 0 && fclose(file) == 0);
    EXPECT_OK(cvd_read_previous(&path, 1, names, 4, NULL, &previous));
    EXPECT_ERROR(cvd_read_previous(&path, 1, strangers, 2, NULL, &previous), CVD_ERROR_FORMAT,
                 "shares no vertex");
    EXPECT_ERROR(cvd_read_previous(&path, 1, strangers, 3, NULL, &previous),
                 CVD_ERROR_INVALID_ARGUMENT, "\"x\"");
    EXPECT_ERROR(cvd_read_previous(&path, 1, strangers, 4, NULL, &previous),
                 CVD_ERROR_NULL_POINTER, "a name");
    EXPECT_OK(cvd_options_set_previous(options, cvd_previous_clusters(previous), NULL, 4, 9, 0));
    cvd_previous_free(previous);
    EXPECT_OK(cvd_solve(graph, options, &solution));
    EXPECT(cvd_solution_vertices(solution)[0] == 0 && cvd_solution_cluster_numbers(solution)[0] == 5);
    EXPECT(cvd_solution_retired_cluster(solution) == 9 && cvd_solution_retired_group(solution) == 0);
    cvd_solution_free(solution);
    EXPECT_OK(cvd_options_clear_previous(options));
}

static void changes_since_files(const cvd_graph *graph, cvd_options *options) {
    const char *names[] = {"a", "b", "c", "04"}, *paths[] = {"earlier.csv", "last.csv"};
    const uint32_t order[] = {3, 2, 1, 0}, numbers[] = {CVD_DELETED, 1, 2, CVD_NEW}, merges[] = {1, 1, 1, 2};
    cvd_previous *previous = NULL;
    cvd_solution *solution = NULL;
    cvd_read_options *how = NULL;
    FILE *file = fopen("last.csv", "w");
    EXPECT(file && fputs("vertex,cluster\na,deleted\nb,1\nc,2\n4,3\n", file) >= 0 && fclose(file) == 0);
    EXPECT_ERROR(cvd_read_previous(paths, 0, names, 4, NULL, &previous), CVD_ERROR_INVALID_ARGUMENT,
                 "no previous file");
    EXPECT_ERROR(cvd_read_previous(paths, 2, names, 4, NULL, &previous), CVD_ERROR_FORMAT, "respelling");
    EXPECT_OK(cvd_read_options_new(&how));
    EXPECT_OK(cvd_read_options_set(how, "accept", "respelt-names"));
    EXPECT_OK(cvd_read_previous(paths, 2, names, 4, how, &previous));
    cvd_read_options_free(how);
    EXPECT(memcmp(cvd_previous_clusters(previous), numbers, sizeof numbers) == 0);
    EXPECT(cvd_previous_greatest_cluster(previous) == 5 && cvd_previous_greatest_group(previous) == 0);
    EXPECT(!cvd_previous_groups(previous) && !cvd_previous_vanished(previous, 1));
    EXPECT_TEXT(cvd_previous_vanished(previous, 0), "4");
    EXPECT(strstr(cvd_previous_note(previous, 0), "respelling") && !cvd_previous_note(NULL, 0));
    EXPECT_TEXT(cvd_diagnostic_file(cvd_previous_diagnostic(previous, 0)), "last.csv");

    EXPECT_OK(cvd_options_set_previous(options, cvd_previous_clusters(previous), NULL, 4, 5, 0));
    EXPECT_OK(cvd_options_set_attach_order(options, order, 3));
    EXPECT_ERROR(cvd_solve(graph, options, &solution), CVD_ERROR_INVALID_ARGUMENT, "vertices once");
    EXPECT_OK(cvd_options_set_attach_order(options, order, 4));
    EXPECT_OK(cvd_solve(graph, options, &solution));
    EXPECT(cvd_solution_merge_count(solution) == 2 && cvd_solution_split_count(solution) == 0);
    EXPECT(memcmp(cvd_solution_merges(solution), merges, sizeof merges) == 0 && !cvd_solution_splits(NULL));
    cvd_solution_free(solution);
    cvd_previous_free(previous);
}

static void as_bytes(const cvd_graph *graph) {
    char bytes[200];
    size_t size = 0;
    cvd_graph *copy = NULL;
    EXPECT_OK(cvd_graph_to_bytes(graph, NULL, 0, &size));
    EXPECT(size > 0 && size <= sizeof bytes);
    EXPECT_ERROR(cvd_graph_to_bytes(graph, NULL, size, &size), CVD_ERROR_NULL_POINTER, "buffer");
    EXPECT_OK(cvd_graph_to_bytes(graph, bytes, size, &size));
    EXPECT_ERROR(cvd_graph_from_bytes(bytes, size - 1, &copy), CVD_ERROR_INVALID_ARGUMENT, "cut short");
    EXPECT_OK(cvd_graph_from_bytes(bytes, size, &copy));
    EXPECT(edge_count(copy) == 2 && cvd_graph_value(copy, 0, 2) == 9);
    cvd_graph_free(copy);
}

static void a_sweep(const cvd_graph *graph) {
    const double limits[] = {9, 5, NAN};
    cvd_sweep *sweep = NULL;
    EXPECT_ERROR(cvd_sweep_limits(graph, limits, 3, NULL, &sweep), CVD_ERROR_INVALID_ARGUMENT,
                 "not a number");
    EXPECT_OK(cvd_sweep_limits(graph, limits, 2, NULL, &sweep));
    EXPECT(cvd_sweep_count(sweep) == 2 && cvd_sweep_limit(sweep, 1) == 5);
    EXPECT(cvd_sweep_edges(sweep, 0) == 3 && cvd_sweep_clusters(sweep, 0) == 2);
    EXPECT(cvd_sweep_largest(sweep, 0) == 3 && cvd_sweep_deleted(sweep, 1) == 1);
    EXPECT(cvd_sweep_cost(sweep, 1) == 1 && cvd_sweep_lower_bound(sweep, 1) == 1);
    EXPECT(cvd_sweep_stop_reason(sweep, 1) == CVD_STOP_OPTIMAL && isnan(cvd_sweep_cost(sweep, 2)));
    EXPECT(cvd_sweep_count(NULL) == 0 && cvd_sweep_edges(NULL, 0) == 0);
    EXPECT_OK(cvd_sweep_write_plot(sweep, "sweep.svg"));
    EXPECT(remove("sweep.svg") == 0);
    EXPECT(!cvd_sweep_warning(sweep) && !cvd_sweep_diagnostic(sweep));
    cvd_sweep_free(sweep);
}

int main(void) {
    cvd_graph *graph = NULL;
    cvd_options *options = NULL;
    EXPECT_OK(cvd_graph_new(4, &graph));
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_ERROR(cvd_set_limit(graph, 5), CVD_ERROR_INVALID_ARGUMENT, "no values");
    EXPECT_ERROR(cvd_set_values(graph, 9, pairs, distances, 4, false), CVD_ERROR_INVALID_ARGUMENT,
                 "measure 9");
    EXPECT_ERROR(cvd_set_values(graph, CVD_MEASURE_DISTANCE, pairs, NULL, 4, false),
                 CVD_ERROR_NULL_POINTER, "values");
    EXPECT(cvd_graph_measure(graph) == 0);
    EXPECT_OK(cvd_set_values(graph, CVD_MEASURE_DISTANCE, pairs, distances, 4, false));
    EXPECT(cvd_graph_value(graph, 2, 0) == 9 && isnan(cvd_graph_value(graph, 2, 3)));
    two_limits(graph);
    findings(graph, options);
    an_earlier_file(graph, options);
    changes_since_files(graph, options);
    as_bytes(graph);
    a_sweep(graph);
    cvd_options_free(options);
    cvd_graph_free(graph);
    return 0;
}
