/* Reading a table, with its names, notes and costs. */
#include "support.h"

static void fill(FILE *file, const char *content) {
    EXPECT(file != NULL && fputs(content, file) >= 0 && fclose(file) == 0);
}

/* Windows's fopen would take the name to be in the code page. */
static void paths_are_utf8(void) {
    const char *name = "\xc3\xa9\xe5\x9b\xb3.txt";
#ifdef _WIN32
    const wchar_t *wide_name = L"\u00e9\u56f3.txt";
    fill(_wfopen(wide_name, L"w"), "a b\n");
#else
    fill(fopen(name, "w"), "a b\n");
#endif
    cvd_graph *graph = NULL;
    cvd_file *file = NULL;
    EXPECT_OK(cvd_read_graph(name, NULL, NULL, &graph, &file));
    EXPECT(edge_count(graph) == 1);
#ifdef _WIN32
    EXPECT_ERROR(cvd_write_lp(graph, "\xe9.lp", false), CVD_ERROR_INVALID_ARGUMENT, "UTF-8");
    EXPECT(_wremove(wide_name) == 0);
#else
    EXPECT(remove(name) == 0);
#endif
    cvd_file_free(file);
    cvd_graph_free(graph);
}

static void read_distances(void) {
    const char *matrix = "matrix";
    fill(fopen(matrix, "w"), ",a,A,c\na,0,1,1\nA,1,0,2\nc,9,2,0\n");
    cvd_read_options *options = NULL;
    cvd_graph *graph = NULL;
    cvd_file *file = NULL;
    EXPECT_OK(cvd_read_options_new(&options));
    EXPECT_OK(cvd_read_options_set(options, "max-distance", "2"));
    EXPECT_ERROR(cvd_read_graph(matrix, NULL, options, &graph, NULL), CVD_ERROR_FORMAT,
                 "give the option mutual=yes");
    const cvd_diagnostic *refusal = cvd_read_options_diagnostic(options);
    EXPECT_TEXT(cvd_diagnostic_kind(refusal), "asymmetry");
    EXPECT_TEXT(cvd_diagnostic_file(refusal), matrix);
    EXPECT(cvd_diagnostic_severity(refusal) == CVD_SEVERITY_ERROR && cvd_diagnostic_line(refusal) == 0);
    EXPECT(strstr(cvd_diagnostic_cause(refusal), "not symmetric") && !cvd_diagnostic_pair(refusal));
    EXPECT(cvd_diagnostic_remedy(refusal, 1) && !cvd_diagnostic_remedy(refusal, 2));
    EXPECT(!cvd_diagnostic_remedy_omits(refusal, 0) && !cvd_diagnostic_kind(NULL));
    EXPECT_OK(cvd_read_options_set(options, cvd_diagnostic_remedy_option(refusal, 0),
                                   cvd_diagnostic_remedy_value(refusal, 0)));
    EXPECT_ERROR(cvd_read_options_set(options, "where", "a=1"), CVD_ERROR_INVALID_ARGUMENT, ">=");
    EXPECT_OK(cvd_read_graph(matrix, NULL, options, &graph, &file));
    EXPECT(edge_count(graph) == 2);
    EXPECT(cvd_diagnostic_severity(cvd_file_diagnostic(file, 0)) == CVD_SEVERITY_NOTE);

    cvd_file_free(file);
    cvd_graph_free(graph);
    cvd_read_options_free(options);
    EXPECT(remove(matrix) == 0);
}

int main(void) {
    paths_are_utf8();
    read_distances();
    const char *pairs = "pairs", *costs = "costs";
    fill(fopen(pairs, "w"), "from,to,score\nb,\"a, z\",0.9\nb,c,0.8\nc,d,0.1\n");
    fill(fopen(costs, "w"), "c 1/4\n");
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
    return remove(pairs) | remove(costs);
}
