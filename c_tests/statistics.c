/* What each technique did. */
#include "support.h"

static void expect_no_technique(const cvd_solution *solution, size_t index) {
    EXPECT(!cvd_solution_technique_name(solution, index));
    EXPECT(isnan(cvd_solution_technique_seconds(solution, index)));
    EXPECT(cvd_solution_technique_removed_vertices(solution, index) == 0);
    EXPECT(cvd_solution_technique_removed_edges(solution, index) == 0);
    EXPECT(isnan(cvd_solution_technique_cost_gain(solution, index)));
    EXPECT(isnan(cvd_solution_technique_bound_gain(solution, index)));
}

/* The 2-approximation cannot prove a cycle of five, and it is too small to outlast the reductions. */
static void the_techniques_account_for_a_cycle(void) {
    cvd_graph *graph = new_path(5);
    EXPECT_OK(cvd_add_edge(graph, 4, 0));
    EXPECT_OK(cvd_add_vertices(graph, 1, NULL));
    cvd_solution *solution = solved(graph);
    cvd_graph_free(graph);

    size_t count = cvd_solution_technique_count(solution);
    EXPECT_TEXT(cvd_solution_technique_name(solution, 0), "approximation");
    EXPECT_TEXT(cvd_solution_technique_name(solution, count - 1), "finishing");
    uint64_t vertices = 0, edges = 0;
    double bound = 0;
    for (size_t i = 1; i < count; i++) {
        EXPECT(cvd_solution_technique_seconds(solution, i) >= 0);
        EXPECT(isfinite(cvd_solution_technique_cost_gain(solution, i)));
        vertices += cvd_solution_technique_removed_vertices(solution, i);
        edges += cvd_solution_technique_removed_edges(solution, i);
        bound += cvd_solution_technique_bound_gain(solution, i);
    }
    EXPECT(vertices == 6 && edges == 5 && bound == 2);

    expect_no_technique(solution, count);
    expect_no_technique(solution, SIZE_MAX);
    cvd_solution_free(solution);
}

static void a_null_solution_has_no_techniques(void) {
    EXPECT(cvd_solution_technique_count(NULL) == 0);
    expect_no_technique(NULL, 0);
    EXPECT_TEXT(cvd_last_error(), "solution is NULL");
}

int main(void) {
    the_techniques_account_for_a_cycle();
    a_null_solution_has_no_techniques();
    return 0;
}
