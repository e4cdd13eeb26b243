/* Mixing two solutions. */
#include "support.h"

int main(void) {
    /* Both solutions delete the middle of the path, and differ on each side of it. */
    const uint32_t first[] = {1, 3, 5}, second[] = {6, 3, 0}, expected[] = {1, 1, 0, 0, 0, 2, 2};
    const uint32_t stranger[] = {1, 9};
    uint32_t labels[7], count = 0;
    cvd_graph *graph = new_path(7);
    EXPECT_OK(cvd_find_islands(graph, first, 3, second, 3, labels, &count));

    EXPECT_ERROR(cvd_find_islands(graph, first, 3, second, 2, labels, &count),
                 CVD_ERROR_INVALID_ARGUMENT, "second set is no solution");
    EXPECT_ERROR(cvd_find_islands(graph, first, 3, stranger, 2, labels, &count),
                 CVD_ERROR_VERTEX_OUT_OF_RANGE, "second[1]: vertex 9");
    EXPECT_ERROR(cvd_find_islands(graph, first, 3, first, 3, NULL, &count), CVD_ERROR_NULL_POINTER,
                 "labels");
    EXPECT_ERROR(cvd_find_islands(graph, first, 3, first, 3, labels, NULL), CVD_ERROR_NULL_POINTER,
                 "island_count");
    EXPECT(count == 2 && memcmp(labels, expected, sizeof labels) == 0);
    cvd_graph_free(graph);
    return 0;
}
