/* Times the C interface, for compare.py. Handles that are made only once are not freed, since the process soon ends.
 *
 * `features time TABLE` prints the seconds of each feature on a table of distances.
 * `features edit|fix|reprice|prune GRAPH SEED` changes a problem step by step, and prints the seconds that one
 * cvd_solver takes for all steps, and those of fresh solves. */

#define _XOPEN_SOURCE 700

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "cvd.h"

/* For how long TIME repeats a statement. */
#define ENOUGH_SECONDS 0.05
/* How often a problem is changed and solved again. */
#define STEPS 5
#define EDITS_A_STEP 5

/* Repeats a statement until that has taken long enough, and prints the time of the quickest repeat. */
#define TIME(feature, statement)                                  \
    do {                                                          \
        double least = 1e9, began = now(), started;               \
        while ((started = now()) < began + ENOUGH_SECONDS) {      \
            statement;                                            \
            if (now() - started < least) least = now() - started; \
        }                                                         \
        printf("%s %.9f\n", feature, least);                      \
    } while (0)

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void require(bool holds, const char *otherwise) {
    if (holds) return;
    fprintf(stderr, "%s\n", otherwise);
    exit(1);
}

static void ok(cvd_status status) { require(status == CVD_OK, cvd_last_error()); }

static uint32_t random_below(size_t count) { return (uint32_t)((size_t)lrand48() % count); }

/* With a limit, the graph keeps the distances of its pairs. */
static cvd_graph *read_graph(const char *path, const char *limit) {
    cvd_read_options *options = NULL;
    cvd_graph *graph = NULL;
    cvd_file *file = NULL;
    ok(cvd_read_options_new(&options));
    if (limit) ok(cvd_read_options_set(options, "max-distance", limit));
    if (limit) ok(cvd_read_options_set(options, "values", "yes"));
    ok(cvd_read_graph(path, NULL, options, &graph, &file));
    cvd_file_free(file);
    cvd_read_options_free(options);
    return graph;
}

static cvd_options *options_in_mode(cvd_mode mode) {
    cvd_options *options = NULL;
    ok(cvd_options_new(&options));
    ok(cvd_options_set_mode(options, mode));
    return options;
}

/* The default mode, with one Boolean option switched on. */
static cvd_options *options_with(cvd_status (*set)(cvd_options *, bool)) {
    cvd_options *options = options_in_mode(CVD_MODE_IMPROVE);
    ok(set(options, true));
    return options;
}

static cvd_solution *solved(const cvd_graph *graph, const cvd_options *options) {
    cvd_solution *solution = NULL;
    ok(cvd_solve(graph, options, &solution));
    return solution;
}

/* Frees the options, which may be NULL. */
static void time_solve(const char *feature, const cvd_graph *graph, cvd_options *options) {
    TIME(feature, cvd_solution_free(solved(graph, options)));
    cvd_options_free(options);
}

/* Builds a graph one edge at a time, with a query after each. */
static void grow(uint32_t vertex_count) {
    cvd_graph *graph = NULL;
    ok(cvd_graph_new(vertex_count, &graph));
    for (uint32_t v = 0; v < vertex_count; v++) {
        const uint32_t *neighbours = NULL;
        size_t degree = 0;
        ok(cvd_add_edge(graph, v, random_below(vertex_count)));
        ok(cvd_graph_neighbours(graph, v, &neighbours, &degree));
    }
    cvd_graph_free(graph);
}

/* A pair is an edge up to the distance 1, at which a point of the table has about three neighbours. "improve" gets a denser
 * graph, and "within" a second limit. A NULL for options gives the defaults. */
static void time_features(const char *table) {
    cvd_graph *graph = read_graph(table, "1"), *two_limits = read_graph(table, "1");
    const cvd_solution *solution = solved(graph, options_with(cvd_options_set_proof));
    const uint32_t vertex_count = cvd_graph_vertex_count(graph);
    const uint32_t *labels = cvd_solution_cluster_labels(solution);
    /* The solution as an earlier run. Labels count from 0 and cluster numbers from 1, and CVD_DELETED stays as it is. */
    uint32_t *numbers = malloc(vertex_count * sizeof *numbers);
    for (uint32_t v = 0; v < vertex_count; v++) numbers[v] = labels[v] + (labels[v] != CVD_DELETED);
    cvd_options *previous = options_in_mode(CVD_MODE_IMPROVE);
    /* That run has no groups, and no numbers of still earlier runs to avoid. */
    ok(cvd_options_set_previous(previous, numbers, NULL, vertex_count, 0, 0));
    ok(cvd_set_limit_within(two_limits, 1, 1.3));

    TIME("read", cvd_graph_free(read_graph(table, "1")));
    time_solve("approx", graph, options_in_mode(CVD_MODE_APPROX));
    time_solve("improve", read_graph(table, "1.5"), NULL);
    time_solve("exact", graph, options_in_mode(CVD_MODE_EXACT));
    time_solve("within", two_limits, NULL);
    time_solve("attach", graph, options_with(cvd_options_set_attach));
    time_solve("explain", graph, options_with(cvd_options_set_explain));
    time_solve("ties", graph, options_with(cvd_options_set_ties));
    time_solve("previous", graph, previous);
    time_solve("proof", graph, options_with(cvd_options_set_proof));

    /* Each repeat frees the result of the repeat before. The last result stays, for the next feature to use. */
    const double limits[] = {0.6, 0.8, 1};
    cvd_sweep *sweep = NULL;
    TIME("sweep", cvd_sweep_free(sweep); ok(cvd_sweep_limits(graph, limits, 3, NULL, &sweep)));
    cvd_verification *verification = NULL;
    ok(cvd_solution_write_proof(solution, "proof"));
    TIME("verify", cvd_verification_free(verification); ok(cvd_verify_file(graph, "proof", NULL, &verification)));
    const uint32_t *deleted = cvd_solution_vertices(solution);
    cvd_verdict *verdict = NULL;
    TIME("check", cvd_verdict_free(verdict); ok(cvd_check(graph, deleted, cvd_solution_size(solution), &verdict)));
    cvd_relaxation *relaxation = NULL;
    TIME("relax", cvd_relaxation_free(relaxation); ok(cvd_relax(graph, 0, NULL, &relaxation)));
    const double *point = cvd_relaxation_point(relaxation);
    const cvd_cut_families families = CVD_CUT_PATH | CVD_CUT_STAR | CVD_CUT_WHEEL | CVD_CUT_LOCAL;
    cvd_cuts *cuts = NULL;
    TIME("cuts", cvd_cuts_free(cuts); ok(cvd_separate(graph, point, vertex_count, families, 1e-6, &cuts)));
    TIME("export", ok(cvd_write_lp(graph, "model.lp", false)));
    cvd_solver *solver = NULL;
    cvd_solution *again = NULL;
    ok(cvd_solver_new(&solver));
    ok(cvd_solver_solve(solver, graph, NULL, &again));
    /* Each repeat adds a random edge, and solves again. */
    TIME("again", cvd_solution_free(again); ok(cvd_add_edge(graph, random_below(vertex_count), random_below(vertex_count)));
         ok(cvd_solver_solve(solver, graph, NULL, &again)));
    TIME("grow", grow(vertex_count));
}

/* Removes some random edges, and adds as many between random vertices. */
static void edit(cvd_graph *graph) {
    const uint32_t vertex_count = cvd_graph_vertex_count(graph);
    for (int edits = 0; edits < EDITS_A_STEP;) {
        uint32_t pair[2] = {random_below(vertex_count), 0};
        const uint32_t *neighbours = NULL;
        size_t degree = 0;
        ok(cvd_graph_neighbours(graph, pair[0], &neighbours, &degree));
        if (degree == 0) continue;
        pair[1] = neighbours[random_below(degree)];
        ok(cvd_remove_edges(graph, pair, 1));
        pair[1] = random_below(vertex_count);
        ok(cvd_add_edge(graph, random_below(vertex_count), pair[1]));
        edits++;
    }
}

/* Fixes a random vertex, a different one in each step. Only the first two steps may fix a vertex as kept, since three
 * kept vertices could be an induced path. */
static void fix(const cvd_graph *graph, cvd_options *options, uint32_t step) {
    /* The vertex is `step` modulo STEPS. */
    const uint32_t vertex = random_below(cvd_graph_vertex_count(graph) / STEPS) * STEPS + step;
    ok((step < 2 && random_below(2) ? cvd_options_fix_kept : cvd_options_fix_deleted)(options, &vertex, 1));
}

/* Changes each cost by up to 2 %. The new costs are whole: their denominator is 1. */
static void reprice(cvd_graph *graph) {
    for (uint32_t v = 0; v < cvd_graph_vertex_count(graph); v++) {
        double cost = 0;
        ok(cvd_graph_cost(graph, v, &cost));
        ok(cvd_set_cost(graph, v, (uint64_t)(cost * (0.98 + 0.04 * drand48())), 1));
    }
}

/* Applies the change "edit", "fix" or "reprice" in each step, and solves both afresh and with one cvd_solver. */
static void solve_again(const char *change, cvd_graph *graph) {
    const bool edits = !strcmp(change, "edit"), fixes = !strcmp(change, "fix"), reprices = !edits && !fixes;
    cvd_options *options = options_in_mode(edits ? CVD_MODE_IMPROVE : CVD_MODE_EXACT);
    /* "reprice" starts from the weighted costs of the benchmarks, times 1000 so that whole costs can change by 2 %. */
    for (uint32_t v = 0; reprices && v < cvd_graph_vertex_count(graph); v++) {
        ok(cvd_set_cost(graph, v, 1000 * ((v + 1) % 200 + 1), 1));
    }
    cvd_solver *solver = NULL;
    cvd_solution *again = NULL;
    ok(cvd_solver_new(&solver));
    ok(cvd_solver_solve(solver, graph, options, &again));
    double again_seconds = 0, fresh_seconds = 0;
    for (uint32_t step = 0; step < STEPS; step++) {
        if (edits) edit(graph);
        else if (fixes) fix(graph, options, step);
        else reprice(graph);
        /* Each solve gets a copy that has yet to build its adjacency arrays. */
        cvd_graph *first = NULL, *second = NULL;
        ok(cvd_graph_clone(graph, &first));
        ok(cvd_graph_clone(graph, &second));
        cvd_solution_free(again);
        const double started = now();
        cvd_solution *fresh = solved(first, options);
        const double between = now();
        ok(cvd_solver_solve(solver, second, options, &again));
        again_seconds += now() - between;
        fresh_seconds += between - started;
        require(cvd_solution_lower_bound(again) <= cvd_solution_cost(fresh) &&
                    cvd_solution_lower_bound(fresh) <= cvd_solution_cost(again),
                "a bound is above a cost");
        cvd_solution_free(fresh);
        cvd_graph_free(first);
        cvd_graph_free(second);
    }
    printf("%.9f %.9f\n", again_seconds, fresh_seconds);
}

/* Imitates the nodes of a host's branch and bound, below a root whose bound meets the cutoff already. A cvd_solver can prune
 * them by the bound that it remembers, while a fresh solve runs the 2-approximation. */
static void prune(cvd_graph *graph) {
    cvd_options *options = options_in_mode(CVD_MODE_APPROX);
    cvd_solver *solver = NULL;
    cvd_solution *again = NULL;
    ok(cvd_solver_new(&solver));
    ok(cvd_solver_solve(solver, graph, options, &again));
    ok(cvd_options_set_cutoff(options, cvd_solution_lower_bound(again)));
    double again_seconds = 0, fresh_seconds = 0;
    for (uint32_t step = 0; step < STEPS; step++) {
        fix(graph, options, step);
        cvd_solution_free(again);
        const double started = now();
        cvd_solution_free(solved(graph, options));
        const double between = now();
        ok(cvd_solver_solve(solver, graph, options, &again));
        again_seconds += now() - between;
        fresh_seconds += between - started;
    }
    printf("%.9f %.9f\n", again_seconds, fresh_seconds);
}

int main(int count, char **arguments) {
    if (count == 3 && !strcmp(arguments[1], "time")) {
        time_features(arguments[2]);
        return 0;
    }
    require(count == 4, "usage: features time TABLE, or features edit|fix|reprice|prune GRAPH SEED");
    srand48(atol(arguments[3]));
    cvd_graph *graph = read_graph(arguments[2], NULL);
    if (!strcmp(arguments[1], "prune")) prune(graph);
    else solve_again(arguments[1], graph);
    return 0;
}
