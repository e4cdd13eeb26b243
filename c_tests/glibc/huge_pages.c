/* No request for huge pages stays on the host's heap. */
#include <malloc.h>

#include "brief_solve.h"

static int count_huge_page_requests(void) {
    FILE *maps = fopen("/proc/self/smaps", "r");
    char line[512];
    int count = 0;
    EXPECT(maps != NULL);
    while (fgets(line, sizeof line, maps) != NULL) {
        count += strncmp(line, "VmFlags:", 8) == 0 && strstr(line, " hg") != NULL;
    }
    fclose(maps);
    return count;
}

int main(void) {
    /* Large blocks then come from the heap, and the heap stays. */
    EXPECT(mallopt(M_MMAP_MAX, 0) == 1 && mallopt(M_TRIM_THRESHOLD, -1) == 1);
    int before = count_huge_page_requests();
    cvd_graph *graph = new_path(600000);
    EXPECT_OK(solve_briefly(graph, CVD_MODE_APPROX, 2, NULL, NULL).status);
    cvd_graph_free(graph);
    EXPECT(count_huge_page_requests() == before);
    return 0;
}
