/* Loads the library named by the argument, solves on two threads and unloads it, more often than a
 * process has keys for thread-local storage. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>

#include "cvd.h"
#include "random.h"

#ifdef _WIN32
#include <windows.h>
static void *load(const char *path) { return LoadLibraryA(path); }
static bool unload(void *library) { return FreeLibrary(library); }
static bool is_loaded(const char *path) { return GetModuleHandleA(path) != NULL; }
#define SYMBOL(name) (void (*)(void)) GetProcAddress(library, name)
#else
#include <dlfcn.h>
static void *load(const char *path) { return dlopen(path, RTLD_NOW); }
static bool unload(void *library) { return dlclose(library) == 0; }
static bool is_loaded(const char *path) { return dlopen(path, RTLD_NOW | RTLD_NOLOAD) != NULL; }
#define SYMBOL(name) dlsym(library, name)
#endif

/* With MinGW, Rust's runtime takes such keys at each load, and never gives them back. */
#ifdef __MINGW32__
enum { ROUNDS = 20 };
#else
enum { ROUNDS = 1100 };
#endif
enum { VERTICES = 40, DRAWS = 200 };

#define FUNCTION(name) (__extension__(__typeof__(&name)) SYMBOL(#name))
#define CALL(name, ...) check(#name, FUNCTION(name)(__VA_ARGS__))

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
        CALL(cvd_add_edge, graph, below(VERTICES), below(VERTICES));
    }
    CALL(cvd_options_new, &options);
    CALL(cvd_options_set_threads, options, 2);
    CALL(cvd_options_set_work_limit, options, 100000);
    CALL(cvd_solve, graph, options, &solution);
    FUNCTION(cvd_solution_free)(solution);
    FUNCTION(cvd_options_free)(options);
    FUNCTION(cvd_graph_free)(graph);
}

int main(int count, char **arguments) {
    for (int round = 0; round < ROUNDS; round++) {
        void *library = count == 2 ? load(arguments[1]) : NULL;
        if (library == NULL) return EXIT_FAILURE;
        solve_with(library);
        /* It must really be gone, or the next round would test nothing. */
        if (!unload(library) || is_loaded(arguments[1])) return EXIT_FAILURE;
    }
    return 0;
}
