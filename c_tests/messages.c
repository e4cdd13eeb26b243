/* The strings that describe the library and its failures. */
#include "support.h"

#define EXPECT_NAMED(status, value) \
    EXPECT((status) == (value) && strcmp(cvd_status_name(status), #status) == 0)

/* Compiled programs hold these numbers, so they may never change. */
static void statuses_keep_their_names_and_values(void) {
    EXPECT_NAMED(CVD_OK, 0);
    EXPECT_NAMED(CVD_ERROR_NULL_POINTER, 1);
    EXPECT_NAMED(CVD_ERROR_VERTEX_OUT_OF_RANGE, 2);
    EXPECT_NAMED(CVD_ERROR_INVALID_COST, 3);
    EXPECT_NAMED(CVD_ERROR_INVALID_ARGUMENT, 4);
    EXPECT_NAMED(CVD_ERROR_TOO_LARGE, 5);
    EXPECT_NAMED(CVD_ERROR_OUT_OF_MEMORY, 6);
    EXPECT_NAMED(CVD_ERROR_INTERNAL, 7);
    EXPECT_TEXT(cvd_status_name(-1), "unknown status");
}

static void the_library_has_the_version_of_its_header(void) {
    char version[64];
    sprintf(version, "%d.%d.%d", CVD_VERSION_MAJOR, CVD_VERSION_MINOR, CVD_VERSION_PATCH);
    EXPECT_TEXT(cvd_version(), version);
}

static void a_message_lasts_until_the_next_failure(void) {
    char rambling[5000] = {0};
    memset(rambling, 'x', sizeof rambling - 1);
    cvd_graph *graph = new_path(2);
    EXPECT_ERROR(cvd_set_cost_string(graph, 0, rambling), CVD_ERROR_INVALID_COST, "xxx");
    EXPECT(strlen(cvd_last_error()) < strlen(rambling));

    EXPECT(cvd_add_edge(NULL, 0, 1) == CVD_ERROR_NULL_POINTER);
    const char *message = cvd_last_error();
    EXPECT_OK(cvd_add_edge(graph, 0, 1));
    EXPECT_TEXT(message, "graph is NULL");
    cvd_graph_free(graph);
}

int main(void) {
    statuses_keep_their_names_and_values();
    the_library_has_the_version_of_its_header();
    a_message_lasts_until_the_next_failure();
    return 0;
}
