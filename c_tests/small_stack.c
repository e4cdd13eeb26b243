/* A stack of 256 KiB is enough. */
#include "brief_solve.h"
#include "thread.h"

static void solve_in_every_mode(void *graph) {
    for (cvd_mode mode = CVD_MODE_APPROX; mode <= CVD_MODE_LP; mode++) {
        cvd_status status = solve_briefly(graph, mode, 1, NULL, NULL).status;
        EXPECT(status == CVD_OK || (mode == CVD_MODE_LP && status == CVD_ERROR_TOO_LARGE));
    }
}

int main(void) {
    cvd_graph *graphs[] = {new_random_graph(30, 90, 2), new_random_graph(900, 9000, 3),
                           new_path(200000)};
    for (int i = 0; i < 3; i++) {
        thread solver = {.run = solve_in_every_mode, .argument = graphs[i], .stack_bytes = 1 << 18};
        start_thread(&solver);
        join_thread(&solver);
        cvd_graph_free(graphs[i]);
    }
    return 0;
}
