#include <stdio.h>

#include "cvd.h"

int main(void) {
    /* Two triangles that share vertex 2, which costs 1/2. The others cost 1. */
    const uint32_t edges[] = {0, 1, 0, 2, 1, 2, 2, 3, 2, 4, 3, 4};
    cvd_graph *graph = NULL;
    cvd_solution *solution = NULL;

    cvd_status status = cvd_graph_new(5, &graph);
    if (status == CVD_OK) status = cvd_add_edges(graph, edges, 6);
    if (status == CVD_OK) status = cvd_set_cost(graph, 2, 1, 2);
    if (status == CVD_OK) status = cvd_solve(graph, NULL, &solution);

    if (status == CVD_OK) {
        for (size_t i = 0; i < cvd_solution_size(solution); i++) {
            printf("delete %u\n", (unsigned)cvd_solution_vertices(solution)[i]);
        }
        printf("cost %g, lower bound %g\n", cvd_solution_cost(solution),
               cvd_solution_lower_bound(solution));
    } else {
        fprintf(stderr, "%s\n", cvd_last_error());
    }
    cvd_solution_free(solution);
    cvd_graph_free(graph);
    return status != CVD_OK;
}
