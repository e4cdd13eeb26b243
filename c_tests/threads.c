/* Many threads solve one graph that nothing has read yet, and each keeps its own last error. */
#include "support.h"
#include "thread.h"

enum { THREADS = 8, ROUNDS = 2, VERTICES = 80, EDGES = 200, SEED = 7 };

typedef struct {
    thread thread;
    int bad_mode;
    const cvd_graph *graph;
    const cvd_solution *expected;
} worker;

static void expect_same(const cvd_solution *actual, const cvd_solution *expected) {
    size_t size = cvd_solution_size(expected);
    EXPECT(cvd_solution_size(actual) == size);
    EXPECT(memcmp(cvd_solution_vertices(actual), cvd_solution_vertices(expected),
                  size * sizeof(uint32_t)) == 0);
    EXPECT_TEXT(cvd_solution_lower_bound_exact(actual), cvd_solution_lower_bound_exact(expected));
}

static void work(void *argument) {
    const worker *self = argument;
    cvd_options *options = NULL;
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_TEXT(cvd_last_error(), "");
    EXPECT(cvd_options_set_mode(options, self->bad_mode) == CVD_ERROR_INVALID_ARGUMENT);
    cvd_options_free(options);

    for (int round = 0; round < ROUNDS; round++) {
        cvd_solution *solution = solved(self->graph);
        expect_same(solution, self->expected);
        cvd_solution_free(solution);
    }

    char culprit[16];
    snprintf(culprit, sizeof culprit, "%d", self->bad_mode);
    EXPECT(strstr(cvd_last_error(), culprit) != NULL);
}

int main(void) {
    cvd_graph *shared = new_random_graph(VERTICES, EDGES, SEED);
    cvd_graph *twin = new_random_graph(VERTICES, EDGES, SEED);
    cvd_solution *expected = solved(twin);

    worker workers[THREADS];
    for (int i = 0; i < THREADS; i++) {
        workers[i] = (worker){.bad_mode = 1000 + i, .graph = shared, .expected = expected};
        workers[i].thread = (thread){.run = work, .argument = &workers[i]};
        start_thread(&workers[i].thread);
    }
    for (int i = 0; i < THREADS; i++) {
        join_thread(&workers[i].thread);
    }
    EXPECT_TEXT(cvd_last_error(), "");

    cvd_solution_free(expected);
    cvd_graph_free(twin);
    cvd_graph_free(shared);
    return 0;
}
