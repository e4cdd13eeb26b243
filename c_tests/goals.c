/* The cutoff, the target, the absolute gap, and the callback for solutions. */
#include "support.h"

typedef cvd_status (*setter)(cvd_options *, double);

static cvd_options *exact_options(void) {
    cvd_options *options = NULL;
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_options_set_mode(options, CVD_MODE_EXACT));
    return options;
}

typedef struct {
    double cost, bound;
    cvd_stop_reason reason;
} outcome;

/* Frees the options. */
static outcome outcome_of(const cvd_graph *graph, cvd_options *options) {
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_solve(graph, options, &solution));
    outcome found = {cvd_solution_cost(solution), cvd_solution_lower_bound(solution),
                     cvd_solution_stop_reason(solution)};
    cvd_solution_free(solution);
    cvd_options_free(options);
    return found;
}

static outcome outcome_with(const cvd_graph *graph, setter set, double value) {
    cvd_options *options = exact_options();
    EXPECT_OK(set(options, value));
    EXPECT_ERROR(set(options, NAN), CVD_ERROR_INVALID_ARGUMENT, "NaN");
    return outcome_of(graph, options);
}

static void each_goal_gives_its_reason(const cvd_graph *graph, double optimum) {
    outcome found = outcome_with(graph, cvd_options_set_cutoff, optimum / 2);
    EXPECT(found.reason == CVD_STOP_CUTOFF && found.bound >= optimum / 2 && found.bound <= optimum);
    found = outcome_with(graph, cvd_options_set_target, 2 * optimum);
    EXPECT(found.reason == CVD_STOP_TARGET && found.cost <= 2 * optimum);
    found = outcome_with(graph, cvd_options_set_absolute_gap, optimum);
    EXPECT(found.reason == CVD_STOP_GAP && found.cost - found.bound <= optimum);
    EXPECT(outcome_with(graph, cvd_options_set_cutoff, INFINITY).reason == CVD_STOP_OPTIMAL);
    EXPECT(outcome_with(graph, cvd_options_set_target, -INFINITY).reason == CVD_STOP_OPTIMAL);
}

/* The recipe of docs/embedding.md. */
static bool has_solution_within(const cvd_graph *graph, double k) {
    cvd_options *options = exact_options();
    EXPECT_OK(cvd_options_set_target(options, k));
    EXPECT_OK(cvd_options_set_cutoff(options, nextafter(k, INFINITY)));
    outcome found = outcome_of(graph, options);
    EXPECT((found.cost <= k) != (found.bound > k));
    return found.cost <= k;
}

typedef struct {
    const cvd_graph *graph;
    int verdict, calls;
    double cost;
} listener;

static int hear(const uint32_t *deleted, size_t count, double cost, void *context) {
    listener *heard = context;
    cvd_verdict *verdict = checked(heard->graph, deleted, count);
    EXPECT(cvd_verdict_is_valid(verdict) && cvd_verdict_cost(verdict) == cost);
    EXPECT(cost < heard->cost);
    for (size_t i = 1; i < count; i++) EXPECT(deleted[i - 1] < deleted[i]);
    cvd_verdict_free(verdict);
    heard->cost = cost;
    heard->calls++;
    return heard->verdict;
}

static void each_better_solution_is_heard(const cvd_graph *graph) {
    for (int stops = 0; stops < 2; stops++) {
        listener heard = {graph, stops, 0, INFINITY};
        cvd_options *options = exact_options();
        EXPECT_OK(cvd_options_set_solution_callback(options, hear, &heard));
        outcome found = outcome_of(graph, options);
        EXPECT(found.cost == heard.cost && (heard.calls == 1) == stops);
        EXPECT(found.reason == (stops ? CVD_STOP_CALLBACK : CVD_STOP_OPTIMAL));
    }
}

int main(void) {
    cvd_graph *graph = new_random_graph(30, 120, 2);
    for (uint32_t v = 0; v < 30; v++) EXPECT_OK(cvd_set_cost(graph, v, 1 + v % 7, 1));
    double optimum = outcome_of(graph, exact_options()).cost;
    each_goal_gives_its_reason(graph, optimum);
    EXPECT(has_solution_within(graph, optimum) && !has_solution_within(graph, optimum - 1));
    each_better_solution_is_heard(graph);
    cvd_graph_free(graph);
    return 0;
}
