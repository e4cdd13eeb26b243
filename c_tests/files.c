/* Reading a table, with its names, notes and costs. */
#define _POSIX_C_SOURCE 200809L
#include <unistd.h>

#include "support.h"

static void write_temporary(char *path, const char *content) {
    FILE *file = fdopen(mkstemp(path), "w");
    EXPECT(file != NULL && fputs(content, file) >= 0 && fclose(file) == 0);
}

static void read_distances(void) {
    char matrix[] = "/tmp/cvd-matrix-XXXXXX";
    write_temporary(matrix, ",a,A,c\na,0,1,1\nA,1,0,2\nc,9,2,0\n");
    cvd_read_options *options = NULL;
    cvd_graph *graph = NULL;
    cvd_file *file = NULL;
    EXPECT_OK(cvd_read_options_new(&options));
    EXPECT_OK(cvd_read_options_set(options, "max-distance", "2"));
    EXPECT_OK(cvd_read_options_set(options, "mutual", "yes"));
    EXPECT_ERROR(cvd_read_options_set(options, "where", "a=1"), CVD_ERROR_INVALID_ARGUMENT, ">=");
    EXPECT_OK(cvd_read_graph(matrix, NULL, options, &graph, &file));
    EXPECT(edge_count(graph) == 2);
    EXPECT(strncmp(cvd_file_note(file, 1), "warning: ", 9) == 0);

    cvd_file_free(file);
    cvd_graph_free(graph);
    cvd_read_options_free(options);
    EXPECT(unlink(matrix) == 0);
}

int main(void) {
    read_distances();
    char pairs[] = "/tmp/cvd-pairs-XXXXXX", costs[] = "/tmp/cvd-costs-XXXXXX";
    write_temporary(pairs, "from,to,score\nb,\"a, z\",0.9\nb,c,0.8\nc,d,0.1\n");
    write_temporary(costs, "c 1/4\n");
    cvd_read_options *options = NULL;
    cvd_graph *graph = NULL;
    cvd_file *file = NULL;
    uint32_t vertex = 0;
    EXPECT_OK(cvd_read_options_new(&options));
    EXPECT_OK(cvd_read_options_set(options, "threshold", "0.5"));
    EXPECT_ERROR(cvd_read_options_set(options, "format", "gml"), CVD_ERROR_INVALID_ARGUMENT, "gml");
    EXPECT_ERROR(cvd_read_graph("missing", NULL, NULL, &graph, &file), CVD_ERROR_IO, "missing");
    EXPECT_ERROR(cvd_read_graph(costs, costs, options, &graph, &file), CVD_ERROR_FORMAT, "line 1");
    EXPECT(graph == NULL && file == NULL);

    EXPECT_OK(cvd_read_graph(pairs, costs, options, &graph, &file));
    EXPECT(edge_count(graph) == 2);
    EXPECT_TEXT(cvd_file_vertex_name(file, 0), "a, z");
    EXPECT(cvd_file_vertex_name(file, 4) == NULL);
    EXPECT_OK(cvd_file_find_vertex(file, "c", &vertex));
    EXPECT(cost_of(graph, vertex) == 0.25);
    EXPECT_ERROR(cvd_file_find_vertex(file, "e", &vertex), CVD_ERROR_INVALID_ARGUMENT, "\"e\"");
    EXPECT(strstr(cvd_file_note(file, 0), "header") != NULL && cvd_file_note(file, 99) == NULL);

    cvd_file_free(file);
    cvd_graph_free(graph);
    cvd_read_options_free(options);
    return unlink(pairs) | unlink(costs);
}
