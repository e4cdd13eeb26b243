/* Assertions and fixtures for the test programs. They print nothing unless they fail, and each runs
 * in an empty folder, where it may write. */
#ifndef CVD_TEST_SUPPORT_H
#define CVD_TEST_SUPPORT_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cvd.h"
#include "random.h"

#define EXPECT(condition) expect((condition), #condition, __FILE__, __LINE__)
#define EXPECT_OK(call) EXPECT((call) == CVD_OK)
#define EXPECT_TEXT(actual, expected) EXPECT(strcmp((actual), (expected)) == 0)
/* The call gives this status, and its message names the culprit. */
#define EXPECT_ERROR(call, status, culprit) \
    EXPECT((call) == (status) && strstr(cvd_last_error(), (culprit)) != NULL)

static inline void expect(bool holds, const char *condition, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: expected %s (last error: %s)\n", file, line, condition,
                cvd_last_error());
        exit(EXIT_FAILURE);
    }
}

static inline cvd_graph *new_path(uint32_t vertex_count) {
    cvd_graph *graph = NULL;
    EXPECT_OK(cvd_graph_new(vertex_count, &graph));
    for (uint32_t v = 1; v < vertex_count; v++) {
        EXPECT_OK(cvd_add_edge(graph, v - 1, v));
    }
    return graph;
}

/* Up to `draws` edges and costs from 1/3 to 20/3, the same for the same seed. */
static inline cvd_graph *new_random_graph(uint32_t vertex_count, uint32_t draws, unsigned seed) {
    cvd_graph *graph = NULL;
    EXPECT_OK(cvd_graph_new(vertex_count, &graph));
    seed_random(seed);
    for (uint32_t i = 0; i < draws; i++) {
        uint32_t u = below(vertex_count);
        uint32_t v = below(vertex_count);
        EXPECT_OK(cvd_add_edge(graph, u, v));
    }
    for (uint32_t v = 0; v < vertex_count; v++) {
        EXPECT_OK(cvd_set_cost(graph, v, 1 + below(20), 3));
    }
    return graph;
}

static inline size_t edge_count(const cvd_graph *graph) {
    size_t count = 0;
    EXPECT_OK(cvd_graph_edge_count(graph, &count));
    return count;
}

static inline double cost_of(const cvd_graph *graph, uint32_t v) {
    double cost = NAN;
    EXPECT_OK(cvd_graph_cost(graph, v, &cost));
    return cost;
}

static inline cvd_solution *solved(const cvd_graph *graph) {
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_solve(graph, NULL, &solution));
    return solution;
}

static inline cvd_verdict *checked(const cvd_graph *graph, const uint32_t *deleted, size_t count) {
    cvd_verdict *verdict = NULL;
    EXPECT_OK(cvd_check(graph, deleted, count, &verdict));
    return verdict;
}

#endif
