/* What callers in other languages do: other bytes for true, places that are not aligned, and errors
 * that are read on another thread. */
#include "thread.h"

/* C turns any value into 0 or 1 on its way to a bool, so the call goes through another type. */
#define WITH_BYTE(function, ...) ((cvd_status(*)(__VA_ARGS__))hidden((any_function)(function)))

typedef void (*any_function)(void);

static any_function hidden(any_function function) {
    any_function volatile unseen = function;
    return unseen;
}

static void options_take_any_byte(unsigned char byte) {
    cvd_graph *graph = new_path(3);
    cvd_status (*const setters[])(cvd_options *, bool) = {
        cvd_options_set_attach, cvd_options_set_explain, cvd_options_set_ties,
        cvd_options_set_proof, cvd_options_set_veripb};
    for (size_t i = 0; i < 5; i++) {
        cvd_options *options = NULL;
        cvd_solution *found = NULL;
        EXPECT_OK(cvd_options_new(&options));
        EXPECT_OK(WITH_BYTE(setters[i], cvd_options *, unsigned char)(options, byte));
        EXPECT_OK(cvd_solve(graph, options, &found));
        const void *const results[] = {cvd_solution_group_labels(found), cvd_solution_reasons(found),
                                       cvd_solution_ties(found), cvd_solution_proof(found),
                                       cvd_solution_proof(found)};
        EXPECT((results[i] != NULL) == (byte != 0));
        cvd_solution_free(found);
        cvd_options_free(options);
    }
    cvd_graph_free(graph);
}

static void values_take_any_byte(unsigned char byte) {
    const uint32_t one_way[] = {0, 1};
    const double distance = 1;
    cvd_graph *graph = new_path(2);
    EXPECT_OK(WITH_BYTE(cvd_set_values, cvd_graph *, cvd_measure, const uint32_t *, const double *,
                        size_t, unsigned char)(graph, CVD_MEASURE_DISTANCE, one_way, &distance, 1, byte));
    EXPECT_OK(cvd_set_limit(graph, 2));
    EXPECT(edge_count(graph) == (byte == 0));

    bool fit = byte == 0;
    EXPECT_OK(cvd_set_cost_double(graph, 0, 1e-9));
    EXPECT_OK(WITH_BYTE(cvd_lp_costs_fit, const cvd_graph *, unsigned char, bool *)(graph, byte, &fit));
    EXPECT(fit == (byte != 0));
    cvd_graph_free(graph);
}

static void an_output_need_not_be_aligned(void) {
    double words[3];
    void *const odd = (char *)words + 1;
    cvd_graph *graph = NULL;
    double cost = 0;
    EXPECT_OK(cvd_graph_new(1, odd));
    memcpy(&graph, odd, sizeof graph);
    EXPECT_OK(cvd_graph_cost(graph, 0, odd));
    memcpy(&cost, odd, sizeof cost);
    EXPECT(cost == 1);
    cvd_graph_free(graph);
}

typedef struct {
    cvd_graph *graph;
    cvd_options *options;
    cvd_read_options *reading;
    cvd_solution *solution;
} handles;

static void fail_with_each(void *context) {
    const handles *own = context;
    cvd_solution *none = NULL;
    cvd_graph *unread = NULL;
    EXPECT(cvd_write_lp(own->graph, "nowhere/model", false) == CVD_ERROR_IO);
    EXPECT(cvd_solve(own->graph, own->options, &none) == CVD_ERROR_INFEASIBLE);
    EXPECT(cvd_read_graph("absent", NULL, own->reading, &unread, NULL) == CVD_ERROR_IO);
    EXPECT(cvd_solution_write_proof(own->solution, "proof") == CVD_ERROR_INVALID_ARGUMENT);
}

static void a_handle_has_its_error_on_any_thread(void) {
    const uint32_t path[] = {1, 2, 3};
    handles own = {new_path(4), NULL, NULL, NULL};
    own.solution = solved(own.graph);
    EXPECT_OK(cvd_options_new(&own.options));
    EXPECT_OK(cvd_read_options_new(&own.reading));
    EXPECT_OK(cvd_options_fix_kept(own.options, path, 3));
    EXPECT_TEXT(cvd_options_error(own.options), "");
    EXPECT(cvd_options_error_path(own.options) == NULL);

    thread other = {.run = fail_with_each, .argument = &own};
    start_thread(&other);
    join_thread(&other);
    EXPECT_OK(cvd_options_set_seed(own.options, 1));
    EXPECT(strstr(cvd_options_error(own.options), "no solution keeps"));
    EXPECT(cvd_options_error_path(own.options)[1] == 2);
    EXPECT(strstr(cvd_graph_error(own.graph), "nowhere"));
    EXPECT(strstr(cvd_read_options_error(own.reading), "absent"));
    EXPECT(strstr(cvd_solution_error(own.solution), "not asked for a proof"));

    EXPECT(cvd_options_set_mode(own.options, 77) == CVD_ERROR_INVALID_ARGUMENT);
    EXPECT_TEXT(cvd_options_error(own.options), "mode 77 is unknown");
    EXPECT(cvd_options_error_path(own.options) == NULL);
    EXPECT(cvd_solve(own.graph, NULL, NULL) == CVD_ERROR_NULL_POINTER);
    EXPECT_TEXT(cvd_graph_error(own.graph), "out is NULL");
    EXPECT(!cvd_options_error(NULL) && !cvd_options_error_path(NULL) && !cvd_graph_error(NULL));
    EXPECT(!cvd_read_options_error(NULL) && !cvd_solution_error(NULL));

    cvd_solution_free(own.solution);
    cvd_read_options_free(own.reading);
    cvd_options_free(own.options);
    cvd_graph_free(own.graph);
}

int main(void) {
    const unsigned char bytes[] = {0, 1, 2, 128, 254, 255};
    for (size_t i = 0; i < sizeof bytes; i++) {
        options_take_any_byte(bytes[i]);
        values_take_any_byte(bytes[i]);
    }
    an_output_need_not_be_aligned();
    a_handle_has_its_error_on_any_thread();
    return 0;
}
