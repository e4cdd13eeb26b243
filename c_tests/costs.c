/* Costs are exact, and a bad one changes nothing. */
#include "support.h"

static void bad_costs_change_nothing(cvd_graph *graph) {
    EXPECT_ERROR(cvd_set_cost(graph, 0, 7, 0), CVD_ERROR_INVALID_COST, "7/0");
    EXPECT_ERROR(cvd_set_cost_double(graph, 0, -2.5), CVD_ERROR_INVALID_COST, "-2.5");
    EXPECT_ERROR(cvd_set_cost_double(graph, 0, NAN), CVD_ERROR_INVALID_COST, "NaN");
    EXPECT_ERROR(cvd_set_cost_double(graph, 0, INFINITY), CVD_ERROR_INVALID_COST, "inf");
    EXPECT_ERROR(cvd_set_cost_string(graph, 0, "dear"), CVD_ERROR_INVALID_COST, "dear");
    EXPECT_ERROR(cvd_set_cost_string(graph, 0, "\xff"), CVD_ERROR_INVALID_ARGUMENT, "UTF-8");
    EXPECT_ERROR(cvd_set_cost(graph, 3, 1, 1), CVD_ERROR_VERTEX_OUT_OF_RANGE, "vertex 3");
    EXPECT_ERROR(cvd_set_cost_double(graph, 4, 1), CVD_ERROR_VERTEX_OUT_OF_RANGE, "vertex 4");
    EXPECT(cost_of(graph, 0) == 1);
}

static void bulk_costs_are_all_or_nothing(cvd_graph *graph) {
    const uint64_t integers[] = {4, 0, 6};
    const double halves[] = {0.5, 1.5, 2.5}, half_bad[] = {8, 9, -3};
    EXPECT_OK(cvd_set_costs(graph, integers, 3));
    EXPECT_ERROR(cvd_set_costs_double(graph, half_bad, 3), CVD_ERROR_INVALID_COST, "-3");
    EXPECT_ERROR(cvd_set_costs_double(graph, halves, 2), CVD_ERROR_INVALID_ARGUMENT, "2");
    EXPECT(cost_of(graph, 0) == 4 && cost_of(graph, 1) == 0 && cost_of(graph, 2) == 6);
    EXPECT_OK(cvd_set_costs_double(graph, halves, 3));
    EXPECT(cost_of(graph, 0) == 0.5 && cost_of(graph, 2) == 2.5);
}

static void costs_add_up_exactly(cvd_graph *graph) {
    const uint32_t all[] = {0, 1, 2};
    EXPECT_OK(cvd_set_cost(graph, 0, 2, 6));
    EXPECT_OK(cvd_set_cost_double(graph, 1, 0.25));
    EXPECT_OK(cvd_set_cost_string(graph, 2, "0.1"));
    cvd_verdict *verdict = checked(graph, all, 3);
    EXPECT_TEXT(cvd_verdict_cost_exact(verdict), "41/60");
    cvd_verdict_free(verdict);
}

int main(void) {
    cvd_graph *graph = new_path(3);
    bad_costs_change_nothing(graph);
    bulk_costs_are_all_or_nothing(graph);
    costs_add_up_exactly(graph);
    cvd_graph_free(graph);
    return 0;
}
