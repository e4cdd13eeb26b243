/* A program keeps its own libm, and libcvd and another Rust library can each unwind in it. */
#define _POSIX_C_SOURCE 200809L
#include <assert.h>
#include <errno.h>
#include <math.h>
#include <sys/resource.h>

#include <cvd.h>

bool neighbour_unwinds(void);

int main(void) {
    volatile double negative = -1;
    errno = 0;
    assert(isnan(sqrt(negative)) && errno == EDOM);
    assert(neighbour_unwinds());

    /* The library reports a lack of memory by unwinding to its boundary. */
    const struct rlimit gibibyte = {1 << 30, 1 << 30};
    cvd_graph *graph = NULL;
    assert(setrlimit(RLIMIT_AS, &gibibyte) == 0);
    assert(cvd_graph_new(1000000000, &graph) == CVD_OK);
    assert(cvd_set_cost(graph, 999999999, 1, 2) == CVD_ERROR_OUT_OF_MEMORY);
    cvd_graph_free(graph);
    return 0;
}
