/* Limits, cancellation and the progress callback each end a solve with a valid answer. */
#include "support.h"
#include "thread.h"

/* Far too hard to be proved, so that only the control under test can end the solve. */
enum { VERTICES = 300, EDGES = 6000, SEED = 3 };
static const double AN_HOUR = 3600;

typedef struct {
    int calls, stop_at;
    double cost, lower_bound;
    thread_id caller;
} listener;

static int listen_to(double cost, double lower_bound, double seconds, void *context) {
    listener *self = context;
    EXPECT(is_this_thread(self->caller));
    EXPECT(cost <= self->cost && lower_bound >= self->lower_bound);
    EXPECT(lower_bound <= cost && seconds >= 0);
    self->cost = cost;
    self->lower_bound = lower_bound;
    return ++self->calls == self->stop_at;
}

static void cancel(void *canceller) { cvd_cancel(canceller); }

/* Returns the cost. */
static double expect_stop(const cvd_graph *graph, const cvd_options *options,
                          cvd_stop_reason reason) {
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_solve(graph, options, &solution));
    EXPECT(cvd_solution_stop_reason(solution) == reason);
    cvd_verdict *verdict =
        checked(graph, cvd_solution_vertices(solution), cvd_solution_size(solution));
    EXPECT(cvd_verdict_is_minimal(verdict));
    double cost = cvd_solution_cost(solution);
    cvd_verdict_free(verdict);
    cvd_solution_free(solution);
    return cost;
}

static void limits(const cvd_graph *graph, cvd_options *options) {
    EXPECT_OK(cvd_options_set_time_limit(options, 0));
    double first = expect_stop(graph, options, CVD_STOP_TIME_LIMIT);
    EXPECT_OK(cvd_options_set_time_limit(options, INFINITY));

    EXPECT_OK(cvd_options_set_seed(options, 11));
    EXPECT_OK(cvd_options_set_work_limit(options, 5000000));
    double improved = expect_stop(graph, options, CVD_STOP_WORK_LIMIT);
    EXPECT(improved < first);
    EXPECT_OK(cvd_options_set_threads(options, 2));
    EXPECT(expect_stop(graph, options, CVD_STOP_WORK_LIMIT) == improved);
    EXPECT_OK(cvd_options_set_work_limit(options, UINT64_MAX));

    EXPECT_OK(cvd_options_set_time_limit(options, AN_HOUR));
    EXPECT_OK(cvd_options_set_gap(options, 0.5));
    expect_stop(graph, options, CVD_STOP_GAP);
    EXPECT_OK(cvd_options_set_gap(options, 0));
}

static void callback(const cvd_graph *graph, cvd_options *options) {
    listener heard = {0, 3, INFINITY, 0, this_thread()};
    EXPECT_OK(cvd_options_set_progress_callback(options, listen_to, &heard));
    EXPECT(expect_stop(graph, options, CVD_STOP_CALLBACK) <= heard.cost);
    EXPECT(heard.calls == 3);
    EXPECT_OK(cvd_options_set_progress_callback(options, NULL, NULL));
}

static void cancellation(const cvd_graph *graph, cvd_options *options) {
    cvd_canceller *canceller = NULL;
    EXPECT_OK(cvd_canceller_new(&canceller));
    EXPECT_OK(cvd_options_set_canceller(options, canceller));
    thread other = {.run = cancel, .argument = canceller};
    start_thread(&other);
    expect_stop(graph, options, CVD_STOP_CANCELLED);
    join_thread(&other);

    EXPECT_OK(cvd_canceller_reset(canceller));
    cvd_canceller_free(canceller);
    EXPECT_OK(cvd_options_set_work_limit(options, 1000));
    expect_stop(graph, options, CVD_STOP_WORK_LIMIT);
}

static void bad_values(cvd_options *options) {
    EXPECT_ERROR(cvd_options_set_time_limit(options, -1), CVD_ERROR_INVALID_ARGUMENT, "-1");
    EXPECT_ERROR(cvd_options_set_time_limit(options, NAN), CVD_ERROR_INVALID_ARGUMENT, "NaN");
    EXPECT_ERROR(cvd_options_set_gap(options, 1.5), CVD_ERROR_INVALID_ARGUMENT, "1.5");
    EXPECT_ERROR(cvd_options_set_threads(options, 0), CVD_ERROR_INVALID_ARGUMENT, "count 0");
    EXPECT_ERROR(cvd_options_set_seed(NULL, 0), CVD_ERROR_NULL_POINTER, "options");
    EXPECT_ERROR(cvd_options_set_without(options, "tree,luck"), CVD_ERROR_INVALID_ARGUMENT, "luck");
    EXPECT_ERROR(cvd_options_set_without(options, NULL), CVD_ERROR_NULL_POINTER, "names");
    EXPECT_OK(cvd_options_set_without(options, "cover, dolls"));
    EXPECT_OK(cvd_options_set_without(options, ""));
    EXPECT_ERROR(cvd_canceller_new(NULL), CVD_ERROR_NULL_POINTER, "out");
    EXPECT_ERROR(cvd_canceller_reset(NULL), CVD_ERROR_NULL_POINTER, "canceller");
    cvd_cancel(NULL);
    cvd_canceller_free(NULL);
}

int main(void) {
    cvd_graph *graph = new_random_graph(VERTICES, EDGES, SEED);
    cvd_options *options = NULL;
    EXPECT_OK(cvd_options_new(&options));
    bad_values(options);
    limits(graph, options);
    callback(graph, options);
    cancellation(graph, options);
    cvd_options_free(options);
    cvd_graph_free(graph);
    return 0;
}
