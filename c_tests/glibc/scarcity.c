/* Too little memory, and no threads. */
#define _GNU_SOURCE
#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "brief_solve.h"

enum { KIB = 1024, MIB = 1024 * KIB, PARTS = 2000, PART = 9 };

/* Lets the process grow by `bytes` of address space. */
static void allow(rlim_t bytes) {
    struct rlimit limit;
    unsigned long pages = 0;
    EXPECT(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = limit.rlim_max;
    if (bytes != RLIM_INFINITY) {
        FILE *sizes = fopen("/proc/self/statm", "r");
        EXPECT(sizes != NULL && fscanf(sizes, "%lu", &pages) == 1 && fclose(sizes) == 0);
        limit.rlim_cur = pages * (rlim_t)sysconf(_SC_PAGESIZE) + bytes;
    }
    EXPECT(setrlimit(RLIMIT_AS, &limit) == 0);
}

static cvd_status solve_in(const cvd_graph *graph, cvd_mode mode, uint32_t threads) {
    return solve_briefly(graph, mode, threads, NULL, NULL).status;
}

/* Many small components, so that memory goes in small pieces as well as in large ones. */
static cvd_graph *new_archipelago(void) {
    cvd_graph *graph = NULL;
    EXPECT_OK(cvd_graph_new(PARTS * PART, &graph));
    for (uint32_t v = 0; v < PARTS * PART; v++) {
        for (uint32_t u = v - v % PART; u < v; u++) {
            if (below(2)) EXPECT_OK(cvd_add_edge(graph, u, v));
        }
    }
    return graph;
}

/* Each cap gets a process, since one that has freed memory keeps some. Returns whether it sufficed. */
static bool fits(cvd_graph *graph, cvd_mode mode, bool has_tiny_costs, rlim_t bytes) {
    int result = 0;
    if (fork() == 0) {
        cvd_status status = CVD_OK;
        allow(bytes);
        for (uint32_t v = 0; has_tiny_costs && status == CVD_OK && v < PARTS * PART; v++) {
            status = cvd_set_cost_double(graph, v, v % 2 ? 1e-30 * v : 1);
        }
        if (status == CVD_OK) status = solve_in(graph, mode, 2);
        allow(RLIM_INFINITY);
        EXPECT(status == CVD_OK || status == CVD_ERROR_OUT_OF_MEMORY);
        EXPECT(edge_count(graph) > PARTS);
        _exit(status == CVD_OK ? 0 : 2);
    }
    EXPECT(wait(&result) > 0 && WIFEXITED(result) && WEXITSTATUS(result) != EXIT_FAILURE);
    return WEXITSTATUS(result) == 0;
}

static void any_cap_gives_an_answer_or_a_status(void) {
    cvd_graph *graph = new_archipelago();
    for (cvd_mode mode = CVD_MODE_APPROX; mode <= CVD_MODE_LP; mode++) {
        for (int has_tiny_costs = 0; has_tiny_costs < 2; has_tiny_costs++) {
            rlim_t bytes = 256 * KIB;
            while (!fits(graph, mode, has_tiny_costs, bytes)) bytes += bytes / 3;
            EXPECT(bytes > 256 * KIB);
        }
    }
    cvd_graph_free(graph);
}

static void the_graph_outlives_a_failure(void) {
    cvd_graph *graph = new_path(1000000);
    allow(4 * MIB);
    EXPECT_ERROR(solve_in(graph, CVD_MODE_APPROX, 1), CVD_ERROR_OUT_OF_MEMORY, "memory");
    allow(RLIM_INFINITY);
    cvd_solution *solution = solved(graph);
    EXPECT(cvd_solution_size(solution) == 333333);
    cvd_solution_free(solution);
    cvd_graph_free(graph);
}

/* The stacks of these threads do not fit, but the solve does. */
static void threads_that_cannot_start_are_done_without(void) {
    cvd_graph *graph = new_random_graph(60, 400, 1);
    pthread_attr_t huge;
    EXPECT(pthread_attr_init(&huge) == 0 && pthread_attr_setstacksize(&huge, 1000 * MIB) == 0);
    EXPECT(pthread_setattr_default_np(&huge) == 0);
    allow(100 * MIB);
    EXPECT_OK(solve_in(graph, CVD_MODE_EXACT, 8));
    cvd_graph_free(graph);
}

/* Between two calls the host takes every last byte. */
static void a_full_heap_gives_a_status(void) {
    cvd_graph *graph = new_random_graph(60, 400, 1), *other = NULL;
    cvd_solution *solution = solved(graph), *second = NULL;
    cvd_options *options = NULL;
    size_t size = cvd_solution_size(solution);
    allow(0);
    for (size_t bytes = MIB; bytes > 0; bytes -= bytes > 2 * KIB ? bytes / 2 : 8) {
        void *volatile taken;
        do taken = malloc(bytes);
        while (taken != NULL);
    }
    EXPECT_ERROR(cvd_solve(graph, NULL, &second), CVD_ERROR_OUT_OF_MEMORY, "memory");
    EXPECT(cvd_graph_new(3, &other) == CVD_ERROR_OUT_OF_MEMORY);
    EXPECT(cvd_options_new(&options) == CVD_ERROR_OUT_OF_MEMORY);
    EXPECT(cvd_set_cost_double(graph, 0, -1) == CVD_ERROR_OUT_OF_MEMORY);
    EXPECT(cvd_solution_cost_exact(solution) == NULL);
    EXPECT(cvd_solution_size(solution) == size && cvd_solution_cost(solution) > 0);
}

int main(void) {
    void (*const tests[])(void) = {
        any_cap_gives_an_answer_or_a_status, the_graph_outlives_a_failure,
        threads_that_cannot_start_are_done_without, a_full_heap_gives_a_status};
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++) {
        int result = 0;
        if (fork() == 0) {
            tests[i]();
            _exit(0);
        }
        EXPECT(wait(&result) > 0 && result == 0);
    }
    return 0;
}
