/* Loads the library named by the argument, solves on two threads and unloads it, more often than a
 * process has keys for thread-local storage. */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include "cvd.h"

enum { ROUNDS = 1100, VERTICES = 40, DRAWS = 200 };

#define CALL(name, ...) check(#name, (__extension__(__typeof__(&name)) dlsym(library, #name))(__VA_ARGS__))
#define FREE(name, handle) (__extension__(__typeof__(&name)) dlsym(library, #name))(handle)

static void check(const char *name, cvd_status status) {
    if (status != CVD_OK) {
        fprintf(stderr, "%s gave status %d\n", name, (int)status);
        exit(EXIT_FAILURE);
    }
}

static void solve_with(void *library) {
    cvd_graph *graph = NULL;
    cvd_options *options = NULL;
    cvd_solution *solution = NULL;
    CALL(cvd_graph_new, VERTICES, &graph);
    for (int i = 0; i < DRAWS; i++) {
        CALL(cvd_add_edge, graph, (uint32_t)rand() % VERTICES, (uint32_t)rand() % VERTICES);
    }
    CALL(cvd_options_new, &options);
    CALL(cvd_options_set_threads, options, 2);
    CALL(cvd_options_set_work_limit, options, 100000);
    CALL(cvd_solve, graph, options, &solution);
    FREE(cvd_solution_free, solution);
    FREE(cvd_options_free, options);
    FREE(cvd_graph_free, graph);
}

int main(int count, char **arguments) {
    for (int round = 0; round < ROUNDS; round++) {
        void *library = count == 2 ? dlopen(arguments[1], RTLD_NOW) : NULL;
        if (library == NULL) return EXIT_FAILURE;
        solve_with(library);
        /* It must really be gone, or the next round would test nothing. */
        if (dlclose(library) != 0 || dlopen(arguments[1], RTLD_NOW | RTLD_NOLOAD) != NULL) {
            return EXIT_FAILURE;
        }
    }
    return 0;
}
